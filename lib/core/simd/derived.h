/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the sets of 32 bytes build from their other operations. Include simd/simd.h instead. */
#ifndef PHYFEC_SIMD_DERIVED_H
#define PHYFEC_SIMD_DERIVED_H

/* The inverse of vi8_signs: lane i is -1 if bit i is set, else 0. */
SIMD_INLINE vi8 vi8_from_bits(lane_bits bits)
{
    const vi8 byte_of_lane =
        (vi8)(vu64){0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303};
    const vi8 bit_of_lane = (vi8)vu64_splat(0x8040201008040201);
    const vi8 spread = vi8_lookup((vi8)vi32_splat((int32_t)bits), byte_of_lane);
    return vi8_eq(spread & bit_of_lane, bit_of_lane);
}

/* A set of lanes, in the form that the set applies fastest. */
typedef vi8 lane_mask;
SIMD_INLINE lane_mask mask_of(lane_bits bits) { return vi8_from_bits(bits); }

/* vi8_subs in some lanes, and `a` in the others. */
SIMD_INLINE vi8 vi8_subs_in(lane_mask lanes, vi8 a, vi8 b) { return vi8_subs(a, b & lanes); }

/* -v where `signs` is negative, else v. */
SIMD_INLINE vi8 vi8_negate_where(vi8 signs, vi8 v) { return vi8_sign(v, signs | 1); }

/* The same where `signs` is 0 only if v is. */
SIMD_INLINE vi8 vi8_times_sign(vi8 v, vi8 signs) { return vi8_sign(v, signs); }
SIMD_INLINE vi16 vi16_times_sign(vi16 v, vi16 signs) { return vi16_sign(v, signs); }

SIMD_INLINE vi8 vi8_if_equal(vi8 a, vi8 b, vi8 same, vi8 other)
{
    return vi8_select(vi8_eq(a, b), same, other);
}

/* The order in which lane i takes the byte places[i]. */
SIMD_INLINE byte_order byte_order_of(vi8 places)
{
    const vi8 upper = vi8_gt(places, vi8_splat(15));
    byte_order order;
    vi8_store(order.bytes, places | upper);
    vi8_store(order.bytes + VECTOR_BYTES, places | ~upper);
    return order;
}

SIMD_INLINE vi8 vi8_load_ordered(const int8_t *from, const byte_order *order)
{
    return vi8_lookup(vi8_load_twice(from), vi8_load(order->bytes)) |
           vi8_lookup(vi8_load_twice(from + 16), vi8_load(order->bytes + VECTOR_BYTES));
}

/* 16 bytes from `from`, then 16 from `pitch` further on, and so on. The 16 bytes after the first
 * piece and before the last must be readable. */
SIMD_INLINE vi8 vi8_load_tiles(const int8_t *from, size_t pitch)
{
    return (vi8)VECTOR_SHUFFLE(vi32, vi32_load(from), vi32_load(from + pitch - 16), 0, 1, 2, 3, 12,
                               13, 14, 15);
}

SIMD_INLINE vi16 vi16_lane_numbers(void)
{
    return (vi16){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
}

/* The lanes of a and b in turn, across two whole vectors. */
SIMD_INLINE void vi16_interleave(vi16 a, vi16 b, vi16 out[2])
{
    const vu64 low = (vu64)vi16_zip_low(a, b), high = (vu64)vi16_zip_high(a, b);
    out[0] = (vi16)VECTOR_SHUFFLE(vu64, low, high, 0, 1, 4, 5);
    out[1] = (vi16)VECTOR_SHUFFLE(vu64, low, high, 2, 3, 6, 7);
}

/* Four vectors' lanes as saturated bytes, in order. */
SIMD_INLINE vi8 vi32_narrow(const vi32 v[4])
{
    const vi8 packed = vi16_pack(vi32_pack(v[0], v[1]), vi32_pack(v[2], v[3]));
    return (vi8)vi32_permute((vi32)packed, (vi32){0, 4, 1, 5, 2, 6, 3, 7});
}

/* 32 bytes, as often as they fit. */
SIMD_INLINE vi8 vi8_load_32(const void *from) { return vi8_load(from); }

SIMD_INLINE vi8 vi8_swap_halves(vi8 v)
{
    return (vi8)VECTOR_SHUFFLE(vu64, (vu64)v, (vu64)v, 2, 3, 0, 1);
}

SIMD_INLINE uint64_t vu64_total(vu64 v)
{
    v += (vu64)vi8_swap_halves((vi8)v);
    return (v + VECTOR_SHUFFLE(vu64, v, v, 1, 0, 3, 2))[0];
}

/* The sum of all lanes, in an order that is the same on every set. */
SIMD_INLINE float vf32_total(vf32 v)
{
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

#endif
