/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A vector of four complex values, real and imaginary parts in turn. */
#ifndef PHYFEC_SIMD_COMPLEX_H
#define PHYFEC_SIMD_COMPLEX_H

#include "simd/simd.h"

#define VALUES 4

SIMD_INLINE vf32 keep(vi32 mask, vf32 v) { return (vf32)(mask & (vi32)v); }
SIMD_INLINE vf32 magnitude(vf32 v) { return keep(vi32_splat(INT32_MAX), v); }

SIMD_INLINE vf32 other_part(vf32 v)
{
    return (vf32)VECTOR_SHUFFLE(vi32, (vi32)v, (vi32)v, 1, 0, 3, 2, 5, 4, 7, 6);
}

/* Each touches no more than the `left` values that remain; missing ones are read as 0. */
SIMD_INLINE vf32 load_values(const void *from, size_t left)
{
    if (left >= VALUES)
        return vf32_load(from);
    float padded[2 * VALUES] = {0};
    memcpy(padded, from, 2 * left * sizeof(float));
    return vf32_load(padded);
}

SIMD_INLINE void store_values(void *to, size_t left, vf32 v)
{
    if (left >= VALUES) {
        vf32_store(to, v);
        return;
    }
    float padded[2 * VALUES];
    vf32_store(padded, v);
    memcpy(to, padded, 2 * left * sizeof(float));
}

#endif
