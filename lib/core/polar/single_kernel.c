/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of one frame, with the positions in the lanes. A node of 32 positions or
 * fewer stays in one register, repeated to fill it, and its partial sums are the lanes' signs. */
#include "polar/narrow.h"

#define LANE_NUMBERS                                                                               \
    ((vi8)(vu64){0x0706050403020100, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918})

typedef vi8 short_decoder(const uint8_t *tree, size_t node, vi8 llrs);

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

SIMD_INLINE vi8 decode_short(const uint8_t *tree, size_t node, vi8 llrs, int size,
                             short_decoder *decode_half)
{
    const int half = size / 2;
    if (tree[node] == NODE_FREE)
        return llrs;
    if (tree[node] == NODE_EVEN && size <= LONGEST_EVEN)
        return nearest_even(llrs, size);
    if (tree[node] == NODE_FROZEN || tree[node] == NODE_BEYOND)
        return vi8_splat(0);
    const vi8 other = opposite(llrs, half), lower = (LANE_NUMBERS & (int8_t)half) == 0;
    vi8 left = {0}, right_llrs = vi8_adds(llrs, other);
    if (tree[2 * node] != NODE_FROZEN) {
        left = decode_half(tree, 2 * node, xor_llr(llrs, other));
        right_llrs =
            second_llr(vi8_select(lower, llrs, other), vi8_select(lower, other, llrs), left);
    }
    return (left & lower) ^ decode_half(tree, 2 * node + 1, right_llrs);
}

SIMD_INLINE vi8 decode_1(const uint8_t *tree, size_t node, vi8 llrs)
{
    return tree[node] == NODE_FREE ? llrs : vi8_splat(0);
}

#define SHORT_DECODER(name, size, decode_half)                                                     \
    SIMD_INLINE vi8 name(const uint8_t *tree, size_t node, vi8 llrs)                               \
    {                                                                                              \
        return decode_short(tree, node, llrs, size, decode_half);                                  \
    }

SHORT_DECODER(decode_2, 2, decode_1)
SHORT_DECODER(decode_4, 4, decode_2)
SHORT_DECODER(decode_8, 8, decode_4)
SHORT_DECODER(decode_16, 16, decode_8)

static uint32_t decode_32(const uint8_t *tree, size_t node, const int8_t *llrs)
{
    return vi8_signs(decode_short(tree, node, vi8_load(llrs), 32, decode_16));
}

static void decode_long(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                        uint32_t *words);

SIMD_INLINE void decode_any(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                            uint32_t *words)
{
    if (stage == 5)
        words[0] = decode_32(walk->tree, node, (const int8_t *)llrs);
    else
        decode_long(walk, stage, node, llrs, words);
}

/* `words` starts as zeros, and each one belongs to a vector of `llrs`. */
static void decode_long(const polar_walk *walk, unsigned stage, size_t node, const vi8 *llrs,
                        uint32_t *words)
{
    const uint8_t *tree = walk->tree;
    const size_t half = ((size_t)1 << (stage - 1)) / VECTOR_BYTES;
    vi8 *child = (vi8 *)walk->shared[stage - 1];
    if (tree[node] == NODE_FREE) {
        for (size_t i = 0; i < 2 * half; i++)
            words[i] = vi8_signs(llrs[i]);
        return;
    }
    if (tree[2 * node] != NODE_FROZEN) {
        for (size_t i = 0; i < half; i++)
            child[i] = xor_llr(llrs[i], llrs[half + i]);
        decode_any(walk, stage - 1, 2 * node, child, words);
    }
    if (tree[2 * node + 1] == NODE_BEYOND)
        return;
    for (size_t i = 0; i < half; i++)
        child[i] = second_llr(llrs[i], llrs[half + i], vi8_from_bits(words[i]));
    decode_any(walk, stage - 1, 2 * node + 1, child, words + half);
    for (size_t i = 0; i < half; i++)
        words[i] ^= words[half + i];
}

static void decode(const polar_walk *walk, uint32_t *codeword)
{
    const size_t n = (size_t)1 << walk->stages;
    memset(codeword, 0, polar_words(n) * sizeof *codeword);
    if (n >= VECTOR_BYTES) {
        decode_any(walk, walk->stages, 1, (const vi8 *)walk->input, codeword);
        return;
    }
    const vi8 llrs = vi8_load(walk->input);
    const vi8 word = n == 16 ? decode_16(walk->tree, 1, llrs) : decode_8(walk->tree, 1, llrs);
    codeword[0] = vi8_signs(word) & ((1u << n) - 1);
}

const polar_single_kernels KERNEL(polar_single) = {decode};
