/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one place where callers' soft values are read, so that all decoders keep phyfec/soft.h. */
#ifndef PHYFEC_BASE_SOFT_H
#define PHYFEC_BASE_SOFT_H

#include "simd/dispatch.h"

#include <phyfec/soft.h>

/* A value more than this many times the typical one is an outlier. */
#define SOFT_OUTLIER_RATIO 6

typedef struct {
    /* The mean magnitude of the finite non-zero values, outliers apart; 0 if there are none. */
    float typical;
    /* How many values are neither 0 nor NaN. */
    size_t known;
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
} soft_kernels;

KERNEL_DECLARE(soft_kernels, soft_ops);

/* Brings a frame to a mean magnitude of `target`. */
static inline soft_level soft_normalise(const soft_kernels *kernels, phyfec_soft in, size_t count,
                                        float target, int limit, int8_t *out)
{
    const soft_level level = kernels->measure(in, count);
    kernels->quantise(in, count, level, target, limit, out);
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
