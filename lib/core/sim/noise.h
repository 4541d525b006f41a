/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Seeded random bits, noise and fading, the same on every instruction set. */
#ifndef PHYFEC_SIM_NOISE_H
#define PHYFEC_SIM_NOISE_H

#include "base/random.h"
#include "simd/dispatch.h"

/* Four xoshiro256++ generators side by side: word[i][lane]. */
typedef struct {
    uint64_t word[4][4];
} noise_source;

/* Starts stream `number` of `key`. Streams of one key never share a word of their state, for the
 * first 2^60 numbers. */
static inline void noise_seed(noise_source *source, uint64_t key, uint64_t number)
{
    uint64_t one_step = 0;
    random_next(&one_step);
    uint64_t state = key + number * 16 * one_step;
    for (int i = 0; i < 16; i++)
        source->word[i / 4][i % 4] = random_next(&state);
}

/* These work on whole vectors, so every array must have the arena's slack after `count`. */
typedef struct {
    void (*bits)(noise_source *source, size_t count, uint8_t *bits);

    /* Zero mean and unit variance, true to the distribution out to 9 deviations. */
    void (*gaussian)(noise_source *source, size_t count, float *out);

    /* Magnitudes of Rayleigh gains, with mean square 1. None is 0. */
    void (*rayleigh)(noise_source *source, size_t count, float *out);

    /* soft = +-1 by `bits`, or 0 with the probability given. */
    void (*erase)(noise_source *source, const uint8_t *bits, size_t count, double probability,
                  float *soft);

    /* Turns unit noise in `soft` into g x (+-g x signal + noise x deviation), where g is from
     * `gains`, or 1 if that is NULL. */
    void (*add_bpsk)(const uint8_t *bits, const float *gains, size_t count, float signal,
                     float deviation, float *soft);

    /* How many bits differ. */
    size_t (*distance)(const uint8_t *a, const uint8_t *b, size_t count);
} noise_kernels;

KERNEL_DECLARE(noise_kernels, noise_ops);

#endif
