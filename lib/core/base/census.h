/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adding up int8 soft values, for kernels. -128 counts as -127. */
#ifndef PHYFEC_BASE_CENSUS_H
#define PHYFEC_BASE_CENSUS_H

#include "simd/simd.h"

/* Lane by lane. */
typedef struct {
    vu64 magnitude, nonzero;
    vi8 largest;
} census;

SIMD_INLINE vi8 int8_magnitudes(vi8 v) { return vi8_minu(vi8_abs(v), vi8_splat(INT8_MAX)); }

/* Two vectors' magnitudes still fit a byte. */
SIMD_INLINE void census_add(census *c, vi8 a, vi8 b)
{
    a = int8_magnitudes(a);
    b = int8_magnitudes(b);
    c->magnitude += vi8_sumsu((vi8)((vu8)a + (vu8)b));
    c->nonzero += vi8_sumsu(vi8_minu(a, vi8_splat(1)) + vi8_minu(b, vi8_splat(1)));
    c->largest = vi8_max(c->largest, vi8_max(a, b));
}

SIMD_INLINE census census_of(const int8_t *values, size_t vectors)
{
    census c = {{0}, {0}, {0}};
    for (size_t pairs = vectors / 2; pairs--; values += 2 * VECTOR_BYTES)
        census_add(&c, vi8_load(values), vi8_load(values + VECTOR_BYTES));
    if (vectors % 2)
        census_add(&c, vi8_load(values), vi8_splat(0));
    return c;
}

#endif
