/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The constellations of phyfec/constellation.h, as parts of other objects. */
#ifndef PHYFEC_MAPPING_CONSTELLATION_H
#define PHYFEC_MAPPING_CONSTELLATION_H

#include "base/arena.h"
#include "simd/dispatch.h"

#include <phyfec/constellation.h>

#define MAX_BITS_PER_SYMBOL 8
#define MAX_AXIS_LEVELS 16

typedef struct {
    /* `variances` moves on by `stride`, 0 or 1, for each symbol. */
    void (*demap)(const phyfec_constellation *c, const float *symbols, size_t count,
                  const float *variances, size_t stride, float *llrs);

    /* Quicker, by the nearest points alone, and for Wi-Fi's labels: each bit is inverted, and the
     * real axis's come first. `count` is a multiple of 4, `bits` at most 6 and everything finite;
     * `precisions` has 1 / variance for each part of each symbol. */
    void (*demap_by_axis)(const phyfec_constellation *c, const float *symbols, size_t count,
                          const float *precisions, float *llrs);

    /* What was sent, given what was received: the mean of each symbol, and as the result the sum
     * over all symbols of the variance about that mean. Symbols must be finite. */
    float (*expect)(const phyfec_constellation *c, const float *symbols, size_t count,
                    float variance, float *means);
} constellation_kernels;

KERNEL_DECLARE(constellation_kernels, constellation_ops);

struct phyfec_constellation {
    arena *owner; /* NULL for a part of another object */
    const constellation_kernels *kernels;
    unsigned bits; /* of a symbol */
    /* One axis, by its bits: a symbol's bits go to the real and imaginary axes in turn, and the
     * axis's first bit is the label's lowest. */
    float level[MAX_AXIS_LEVELS];
    float point[1 << MAX_BITS_PER_SYMBOL][2]; /* by a symbol's bits, the first the lowest */
};

/* For use with the public calls, destroy apart. */
phyfec_constellation *constellation_create(arena *a, unsigned bits_per_symbol);

#endif
