/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of one frame, with the positions in the lanes. A node of 32 positions or
 * fewer stays in one register, repeated to fill it. Partial sums are the lanes' signs. */
#include "polar/narrow.h"
#include "polar/packed.h"

#define LANE_NUMBERS                                                                               \
    ((vi8)(vu64){0x0706050403020100, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918})

typedef vi8 short_decoder(const uint8_t *tree, size_t node, uint32_t fixed, vi8 llrs);

/* Lane i gets lane i ^ distance, for a power of two. */
SIMD_INLINE vi8 opposite(vi8 v, int distance)
{
    return distance == 16 ? vi8_swap_halves(v)
                          : vi8_lookup(v, (LANE_NUMBERS ^ (int8_t)distance) & 15);
}

SIMD_INLINE vi8 least_of_node(vi8 v, int size)
{
    UNROLL
    for (int distance = 1; distance < size; distance *= 2)
        v = vi8_minu(v, opposite(v, distance));
    return v;
}

/* In a word of odd weight, flips the first of the weakest positions. */
SIMD_INLINE vi8 nearest_even(vi8 llrs, int size)
{
    const vi8 magnitude = vi8_abs(llrs);
    const vi8 weakest = vi8_eq(magnitude, least_of_node(magnitude, size));
    const vi8 numbers = LANE_NUMBERS | ~weakest;
    vi8 odd = llrs;
    UNROLL
    for (int distance = 1; distance < size; distance *= 2)
        odd ^= opposite(odd, distance);
    return llrs ^ (vi8_eq(numbers, least_of_node(numbers, size)) & odd);
}

/* Whether the signs are a codeword as they stand, which is then what the walk would find. With few
 * fixed bits they mostly are, and a branch that guesses so takes the node off the chain of waits.
 */
SIMD_INLINE bool is_plainly_decided(vi8 llrs, uint32_t fixed, int size)
{
    if (size < 8 || 2 * __builtin_popcount(fixed) > size)
        return false;
    uint32_t bits = vi8_signs(llrs);
    UNROLL
    for (int step = 0; 1 << step < size; step++)
        bits ^= bits >> (1 << step) & polar_lower_bits(step);
    return !((bits & fixed) | vi8_signs(vi8_eq(llrs, vi8_splat(0))));
}

SIMD_INLINE vi8 decode_short(const uint8_t *tree, size_t node, uint32_t fixed, vi8 llrs, int size,
                             short_decoder *decode_half)
{
    const int half = size / 2;
    if (tree[node] == NODE_FREE || is_plainly_decided(llrs, fixed, size))
        return llrs;
    if (tree[node] == NODE_EVEN && size <= LONGEST_EVEN)
        return nearest_even(llrs, size);
    if (tree[node] == NODE_FROZEN || tree[node] == NODE_BEYOND)
        return vi8_splat(0);
    const vi8 other = opposite(llrs, half), lower = (LANE_NUMBERS & (int8_t)half) == 0;
    vi8 left = {0}, right_llrs = vi8_adds(llrs, other);
    if (tree[2 * node] != NODE_FROZEN) {
        left = decode_half(tree, 2 * node, fixed & first_lanes((size_t)half), xor_llr(llrs, other));
        right_llrs =
            second_llr(vi8_select(lower, llrs, other), vi8_select(lower, other, llrs), left);
    }
    return (left & lower) ^ decode_half(tree, 2 * node + 1, fixed >> half, right_llrs);
}

SIMD_INLINE vi8 decode_1(const uint8_t *tree, size_t node, uint32_t fixed, vi8 llrs)
{
    (void)fixed;
    return tree[node] == NODE_FREE ? llrs : vi8_splat(0);
}

#define SHORT_DECODER(name, size, decode_half)                                                     \
    SIMD_INLINE vi8 name(const uint8_t *tree, size_t node, uint32_t fixed, vi8 llrs)               \
    {                                                                                              \
        return decode_short(tree, node, fixed, llrs, size, decode_half);                           \
    }

SHORT_DECODER(decode_2, 2, decode_1)
SHORT_DECODER(decode_4, 4, decode_2)
SHORT_DECODER(decode_8, 8, decode_4)
SHORT_DECODER(decode_16, 16, decode_8)

static __attribute__((noinline)) vi8 decode_32(const uint8_t *tree, size_t node, uint32_t fixed,
                                               vi8 llrs)
{
    return decode_short(tree, node, fixed, llrs, 32, decode_16);
}

typedef void long_decoder(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                          vi8 *sums);

SIMD_INLINE void split(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                       vi8 *sums, vi8 *child, long_decoder *decode_half)
{
    const uint8_t *tree = walk->tree;
    const size_t half = ((size_t)1 << (stage - 1)) / VECTOR_BYTES;
    if (tree[node] == NODE_FREE || tree[node] == NODE_FROZEN || tree[node] == NODE_BEYOND) {
        const vi8 kept = vi8_splat(tree[node] == NODE_FREE ? -1 : 0);
        UNROLL_BY(4)
        for (size_t i = 0; i < 2 * half; i++)
            sums[i] = llrs[i] & kept;
        return;
    }
    UNROLL_BY(4)
    for (size_t i = 0; i < half; i++)
        child[i] = xor_llr(llrs[i], llrs[half + i]);
    decode_half(walk, stage - 1, 2 * node, child, sums);
    UNROLL_BY(4)
    for (size_t i = 0; i < half; i++)
        child[i] = second_llr(llrs[i], llrs[half + i], sums[i]);
    decode_half(walk, stage - 1, 2 * node + 1, child, sums + half);
    UNROLL_BY(4)
    for (size_t i = 0; i < half; i++)
        sums[i] ^= sums[half + i];
}

SIMD_INLINE void decode_vector(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                               vi8 *sums)
{
    (void)stage;
    const polar_node kind = walk->tree[node];
    *sums = kind == NODE_FREE ? *llrs
            : kind == NODE_FROZEN
                ? vi8_splat(0)
                : decode_32(walk->tree, node, polar_fixed(walk->tree, walk->stages, node), *llrs);
}

/* Nodes of two and four vectors pass their values in registers too. */
#define HELD_DECODER(name, own_stage, decode_half)                                                 \
    SIMD_INLINE void name(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,    \
                          vi8 *sums)                                                               \
    {                                                                                              \
        vi8 child[(1 << (own_stage)) / 2 / VECTOR_BYTES];                                          \
        (void)stage;                                                                               \
        split(walk, own_stage, node, llrs, sums, child, decode_half);                              \
    }

HELD_DECODER(decode_64, 6, decode_vector)
HELD_DECODER(decode_128, 7, decode_64)
HELD_DECODER(decode_256, 8, decode_128)

static void decode_long(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                        vi8 *sums)
{
    if (stage == 8)
        decode_256(walk, stage, node, llrs, sums);
    else if (stage > 8)
        split(walk, stage, node, llrs, sums, (vi8 *)walk->shared[stage - 1], decode_long);
    else if (stage == 7)
        decode_128(walk, stage, node, llrs, sums);
    else if (stage == 6)
        decode_64(walk, stage, node, llrs, sums);
    else
        decode_vector(walk, stage, node, llrs, sums);
}

static void decode(const polar_walk *walk, uint32_t *codeword)
{
    const size_t n = (size_t)1 << walk->stages;
    const vi8 *llrs = (const vi8 *)walk->input;
    vi8 *sums = (vi8 *)walk->shared[walk->stages];
    if (n >= VECTOR_BYTES)
        decode_long(walk, walk->stages, 1, llrs, sums);
    else
        *sums = (n == 16 ? decode_16(walk->tree, 1, UINT16_MAX, *llrs)
                         : decode_8(walk->tree, 1, UINT8_MAX, *llrs)) &
                vi8_from_bits(first_lanes(n));
    vi8_store(codeword, vi8_splat(0));
    UNROLL_BY(4)
    for (size_t i = 0; i < ceil_div(n, VECTOR_BYTES); i++)
        codeword[i] = vi8_signs(sums[i]);
}

const polar_single_kernels KERNEL(polar_single) = {decode};
