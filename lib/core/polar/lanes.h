/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The arithmetic of list decoding, on int16.
 *
 * A node's LLRs lie position after position, `width` lanes each; at width 8 a vector holds two
 * positions. Anything else that a lane owns is a row of whole vectors, in which width 8 has the
 * same in both halves. Partial sums are rows too, with 16 positions in the bits of each lane. */
#ifndef PHYFEC_POLAR_LANES_H
#define PHYFEC_POLAR_LANES_H

#include "polar/walk.h"
#include "simd/simd.h"

#define LANE_COUNT (VECTOR_BYTES / 2)
#define WORD_BITS (1 << POLAR_WORD_STAGE)
#define LANE_NUMBERS vi16_lane_numbers()
#define UPPER_HALF (LANE_NUMBERS > 7)

#ifndef MAX_ROW
#define MAX_ROW (POLAR_MAX_LIST / LANE_COUNT)
#endif
#define EACH_VECTOR(v, width) for (size_t(v) = 0; (v) < row_vectors(width); (v)++)

SIMD_INLINE vi16 *as_row(int16_t *lanes) { return (vi16 *)lanes; }

SIMD_INLINE size_t row_vectors(size_t width)
{
    return MAX_ROW == 1 ? 1 : polar_row_length(width) / LANE_COUNT;
}
SIMD_INLINE size_t positions_per_vector(size_t width) { return width == 8 ? 2 : 1; }
SIMD_INLINE size_t node_words(unsigned stage) { return ceil_div((size_t)1 << stage, WORD_BITS); }

SIMD_INLINE vi16 choose(vi16 mask, vi16 set, vi16 clear)
{
    return (vi16)vi8_select((vi8)mask, (vi8)set, (vi8)clear);
}

SIMD_INLINE vi16 settled(vi16 v) { return (vi16)vi8_settled((vi8)v); }
SIMD_INLINE vi16 swap_halves(vi16 v) { return (vi16)vi8_swap_halves((vi8)v); }

/* Lane i gets lane i ^ distance. */
SIMD_INLINE vi16 partner(vi16 v, int distance)
{
    const vi16 bytes = ((LANE_NUMBERS ^ (int16_t)distance) & 7) * 0x0202 + 0x0100;
    v = distance & 7 ? (vi16)vi8_lookup((vi8)v, (vi8)bytes) : v;
    return distance & 8 ? swap_halves(v) : v;
}

/* -1 in the lanes whose number lacks the bit `distance`. */
SIMD_INLINE vi16 lower_lanes(int distance) { return (LANE_NUMBERS & (int16_t)distance) == 0; }

/* The LLR of the XOR of two bits: the lesser magnitude with the product of the signs. */
SIMD_INLINE vi16 llr_of_sum(vi16 a, vi16 b)
{
    return vi16_max(vi16_min(a, b), vi16_subs(vi16_splat(0), vi16_max(a, b)));
}

SIMD_INLINE vi16 negate_where(vi16 mask, vi16 v) { return vi16_subs(v ^ mask, mask); }

/* The LLR of b's bit, once the XOR of the two is known to be `sum` (-1 for 1). */
SIMD_INLINE vi16 llr_given_sum(vi16 a, vi16 b, vi16 sum)
{
    return vi16_adds(b, negate_where(sum, a));
}

/* Both of these take `count` int16 values from each half of a node, whatever their layout. */
SIMD_INLINE void left_llrs(const int16_t *node, size_t count, int16_t *child)
{
    UNROLL_BY(8)
    for (size_t i = 0; i < count; i += LANE_COUNT)
        vi16_store(child + i,
                   llr_of_sum(settled(vi16_load(node + i)), settled(vi16_load(node + count + i))));
}

SIMD_INLINE void right_llrs_after_zeros(const int16_t *node, size_t count, int16_t *child)
{
    for (size_t i = 0; i < count; i += LANE_COUNT)
        vi16_store(child + i, vi16_adds(vi16_load(node + i), vi16_load(node + count + i)));
}

/* The numbers, within their word, of the positions in the vector that starts at position i. */
SIMD_INLINE vi16 position_numbers(size_t i, size_t width)
{
    return vi16_splat((int16_t)i) + (width == 8 ? UPPER_HALF & 1 : vi16_splat(0));
}

SIMD_INLINE vi16 position_bits(size_t i, size_t width)
{
    const vi16 bit = vi16_splat((int16_t)(1u << i));
    return width == 8 ? (vi16)((vu16)bit + (vu16)(bit & UPPER_HALF)) : bit;
}

SIMD_INLINE vi16 has_bits(vi16 word, vi16 bits) { return vi16_eq(word & bits, bits); }

/* Orders positions by magnitude, then by number. */
SIMD_INLINE vi16 weakness_key(vi16 llr, vi16 number)
{
    return vi16_minu(vi16_abs(llr), vi16_splat(POLAR_HORIZON)) << POLAR_WORD_STAGE | number;
}

SIMD_INLINE vi16 key_magnitude(vi16 key) { return key >> POLAR_WORD_STAGE; }

SIMD_INLINE vi16 key_bit(vi16 key)
{
    const vi8 powers = vi8_load_twice((const uint64_t[]){0x8040201008040201, 0});
    const vi16 number = key & (WORD_BITS - 1);
    return (vi16)vi8_lookup(powers, (vi8)((number | number << 8) ^ 0x0800));
}

/* What the signs of up to 16 positions say. */
typedef struct {
    vi16 word;
    vi16 odd;     /* -1 if the word has odd weight */
    vi16 weakest; /* the least weakness_key */
} hard_decision;

/* Leaves each vector's weakness keys in `keys`. */
SIMD_INLINE hard_decision decide(const int16_t *llrs, size_t size, size_t width, vi16 *keys)
{
    vi16 word = {0}, signs = {0}, weakest = vi16_splat(INT16_MAX);
    UNROLL
    for (size_t i = 0; i < size; i += positions_per_vector(width)) {
        const vi16 llr = vi16_load(llrs + i * width);
        word = settled(word | (llr >> 15 & position_bits(i, width)));
        signs = settled(signs ^ llr);
        *keys = weakness_key(llr, position_numbers(i, width));
        weakest = settled(vi16_min(weakest, *keys++));
    }
    if (width == 8) {
        word |= swap_halves(word);
        signs ^= swap_halves(signs);
        weakest = vi16_min(weakest, swap_halves(weakest));
    }
    return (hard_decision){word, signs >> 15, weakest};
}

/* The word of a node of at most 16 positions, from those of its halves. */
SIMD_INLINE vi16 join_in_word(vi16 left, vi16 right, size_t half)
{
    return (left ^ right) | (vi16)((vu16)right << (int)half);
}

#endif
