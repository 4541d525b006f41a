/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The arithmetic of successive cancellation, on saturating int8. A lone path only needs each LLR's
 * sign, so unlike a list it loses next to nothing by the clipping. */
#ifndef PHYFEC_POLAR_NARROW_H
#define PHYFEC_POLAR_NARROW_H

#include "polar/walk.h"
#include "simd/simd.h"

/* A word of even weight is decoded whole up to this size, and split above it. */
#define LONGEST_EVEN 8

SIMD_INLINE vi8 is_negative(vi8 v) { return vi8_gt(vi8_splat(0), v); }

/* The LLR of the XOR of two bits: the lesser magnitude with the product of the signs. */
SIMD_INLINE vi8 xor_llr(vi8 a, vi8 b)
{
    return vi8_max(vi8_min(a, b), vi8_subs(vi8_splat(0), vi8_max(a, b)));
}

/* The LLR of b's bit, once the XOR of the two is known to be the sign bit of `sum`. */
SIMD_INLINE vi8 second_llr(vi8 a, vi8 b, vi8 sum)
{
    return vi8_select(sum, vi8_subs(b, a), vi8_adds(b, a));
}

#endif
