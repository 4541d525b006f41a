/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of one frame, with the positions in the lanes. A node of 16 positions or
 * fewer stays in one register, repeated to fill it, and its partial sums are lanes of 0 or -1. */
#include "polar/lanes.h"

typedef vi16 short_decoder(const uint8_t *tree, size_t node, vi16 llrs);

/* Flips the weakest position of a word of odd weight. */
SIMD_INLINE vi16 nearest_even(vi16 llrs, int stage)
{
    const vi16 keys = weakness_key(llrs, LANE_NUMBERS & (int16_t)((1 << stage) - 1));
    vi16 weakest = keys, signs = llrs;
    UNROLL
    for (int level = 0; level < stage; level++) {
        weakest = vi16_min(weakest, partner(weakest, 1 << level));
        signs ^= partner(signs, 1 << level);
    }
    return (llrs ^ (vi16_eq(keys, weakest) & signs)) >> 15;
}

SIMD_INLINE vi16 decode_short(const uint8_t *tree, size_t node, vi16 llrs, int stage,
                              short_decoder *child)
{
    const int half = 1 << (stage - 1);
    if (tree[node] == NODE_FREE)
        return llrs >> 15;
    if (tree[node] == NODE_EVEN)
        return nearest_even(llrs, stage);
    if (tree[node] == NODE_FROZEN || tree[node] == NODE_BEYOND)
        return vi16_splat(0);
    if (tree[2 * node] == NODE_FROZEN)
        return child(tree, 2 * node + 1, vi16_adds(llrs, partner(llrs, half)));
    const vi16 left =
        child(tree, 2 * node, llr_of_sum(llrs, partner(llrs, half))) & lower_lanes(half);
    const vi16 turned = negate_where(left, llrs);
    return left ^ child(tree, 2 * node + 1, vi16_adds(turned, partner(turned, half)));
}

SIMD_INLINE vi16 decode_1(const uint8_t *tree, size_t node, vi16 llrs)
{
    return tree[node] == NODE_FREE ? llrs >> 15 : vi16_splat(0);
}

#define SHORT_DECODER(name, stage, child)                                                          \
    static inline vi16 name(const uint8_t *tree, size_t node, vi16 llrs)                           \
    {                                                                                              \
        return decode_short(tree, node, llrs, stage, child);                                       \
    }

SHORT_DECODER(decode_2, 1, decode_1)
SHORT_DECODER(decode_4, 2, decode_2)
SHORT_DECODER(decode_8, 3, decode_4)
SHORT_DECODER(decode_16, 4, decode_8)

SIMD_INLINE uint32_t signs_of(vi16 low, vi16 high)
{
    const vu64 packed = (vu64)vi16_pack(low, high);
    return vi8_signs((vi8)VECTOR_SHUFFLE(vu64, packed, packed, 0, 2, 1, 3));
}

SIMD_INLINE uint32_t decode_32(const uint8_t *tree, size_t node, const int16_t *llrs)
{
    const vi16 a = vi16_load(llrs), b = vi16_load(llrs + LANE_COUNT);
    const vi16 left = decode_16(tree, 2 * node, llr_of_sum(a, b));
    const vi16 right = decode_16(tree, 2 * node + 1, llr_given_sum(a, b, left));
    return signs_of(left ^ right, right);
}

SIMD_INLINE void right_llrs(const int16_t *node, size_t half, const uint32_t *left, int16_t *child)
{
    const vi16 bits = key_bit(LANE_NUMBERS);
    for (size_t i = 0; i < half; i += LANE_COUNT) {
        const vi16 sum = has_bits(vi16_splat((int16_t)(left[i / 32] >> i % 32)), bits);
        vi16_store(child + i, llr_given_sum(vi16_load(node + i), vi16_load(node + half + i), sum));
    }
}

static void decode_long(const polar_walk *walk, unsigned stage, size_t node, uint32_t *words)
{
    const uint8_t *tree = walk->tree;
    const int16_t *llrs = walk->shared[stage];
    const size_t half = (size_t)1 << (stage - 1), half_words = half / 32;
    if (tree[node] == NODE_FREE) {
        for (size_t i = 0; i < 2 * half; i += 32)
            words[i / 32] = signs_of(vi16_load(llrs + i), vi16_load(llrs + i + LANE_COUNT));
        return;
    }
    if (!half_words) {
        words[0] = decode_32(tree, node, llrs);
        return;
    }
    if (tree[2 * node] != NODE_FROZEN) {
        left_llrs(llrs, half, walk->shared[stage - 1]);
        decode_long(walk, stage - 1, 2 * node, words);
    }
    if (tree[2 * node + 1] == NODE_BEYOND)
        return;
    right_llrs(llrs, half, words, walk->shared[stage - 1]);
    decode_long(walk, stage - 1, 2 * node + 1, words + half_words);
    for (size_t i = 0; i < half_words; i++)
        words[i] ^= words[half_words + i];
}

static void decode(const polar_walk *walk, uint32_t *codeword)
{
    const size_t n = (size_t)1 << walk->stages;
    const int16_t *llrs = walk->shared[walk->stages];
    memset(codeword, 0, polar_words(n) * sizeof *codeword);
    if (n > LANE_COUNT) {
        decode_long(walk, walk->stages, 1, codeword);
        return;
    }
    const vi16 word = n == LANE_COUNT ? decode_16(walk->tree, 1, vi16_load(llrs))
                                      : decode_8(walk->tree, 1, (vi16)vi8_load_twice(llrs));
    codeword[0] = signs_of(word, word) & ((1u << n) - 1);
}

const polar_single_kernels KERNEL(polar_single) = {decode};
