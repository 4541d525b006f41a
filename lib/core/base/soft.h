/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one place where callers' soft values are read, so that all decoders keep phyfec/soft.h. */
#ifndef PHYFEC_BASE_SOFT_H
#define PHYFEC_BASE_SOFT_H

#include "simd/dispatch.h"

#include <phyfec/soft.h>

/* A value more than this many times the typical one is an outlier. */
#define SOFT_OUTLIER_RATIO 6

/* Floats that are LLRs, or are to be tried as such. Only the library itself makes such a view. */
#define SOFT_LLR ((phyfec_soft_type)(PHYFEC_SOFT_INT8 + 1))

static inline phyfec_soft soft_llrs(const float *values) { return (phyfec_soft){values, SOFT_LLR}; }

/* Floats that were worked out from `source`, at its scale. */
static inline phyfec_soft soft_like(phyfec_soft source, const float *values)
{
    return source.type == SOFT_LLR ? soft_llrs(values) : phyfec_soft_float32(values);
}

/* What true LLRs are like for BPSK in white noise, near the threshold of a code of some rate: their
 * mean magnitude, and their doubt, the mean share by which a magnitude falls short of SOFT_SURE. */
#define SOFT_SURE 4
typedef struct {
    float mean, doubt;
} soft_threshold;

soft_threshold soft_threshold_at(float rate);

typedef struct {
    /* The mean magnitude of the finite non-zero values, outliers apart; 0 if there are none. */
    float typical;
    /* How many values are neither 0 nor NaN. */
    size_t known;
    size_t outliers; /* that are finite */
} soft_level;

/* None of these touches memory past `count` values. */
typedef struct {
    soft_level (*measure)(phyfec_soft in, size_t count);

    /* Rounds in x target / level.typical to within +-limit (at most 127), the same for either
     * sign. NaN becomes 0 and an infinity the limit. */
    void (*quantise)(phyfec_soft in, size_t count, soft_level level, float target, int limit,
                     int8_t *out);

    /* The sum of quantised magnitudes, each taken as at most `limit`. */
    size_t (*clipped_sum)(const int8_t *values, size_t count, int limit);

    /* Copies at the same scale, with NaN as 0. */
    void (*to_float)(phyfec_soft in, size_t count, float *out);

    /* The same times `gain`. */
    void (*scale)(phyfec_soft in, size_t count, double gain, float *out);

    /* Copies as the same type, and negates where `bits` has a 1. It may work in place. */
    void (*flip)(phyfec_soft in, size_t count, const uint8_t *bits, void *out);
} soft_kernels;

KERNEL_DECLARE(soft_kernels, soft_ops);

/* For a decoder of a code of this rate, which brings `typical` to its own level. LLRs keep their
 * scale: they are given the typical value that the decoder was tuned for. */
static inline soft_level soft_level_for(const soft_kernels *kernels, phyfec_soft in, size_t count,
                                        float rate)
{
    soft_level level = kernels->measure(in, count);
    if (in.type == SOFT_LLR)
        level.typical = soft_threshold_at(rate).mean;
    return level;
}

/* One value, with NaN as 0. */
static inline float soft_at(phyfec_soft in, size_t index)
{
    if (in.type == PHYFEC_SOFT_INT8) {
        const int8_t value = ((const int8_t *)in.values)[index];
        return value == INT8_MIN ? -INT8_MAX : value;
    }
    const float value = ((const float *)in.values)[index];
    return value == value ? value : 0;
}

#endif
