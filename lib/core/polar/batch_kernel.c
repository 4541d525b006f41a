/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of 16 frames, one in each lane (lanes.h has the layout). Every step gives
 * what single_kernel.c gives, ties included. The top stage stays in int8, which halves the largest
 * buffer and is exact there. */
#include "polar/lanes.h"

#define FRAMES POLAR_BATCH

/* 32 positions of each frame in; each position's 16 frames out, with negative for 1. */
SIMD_INLINE void transpose_32(const int8_t *soft, size_t pitch, int8_t *out)
{
    vi8 rows[FRAMES], zipped[FRAMES];
    UNROLL
    for (size_t i = 0; i < FRAMES; i++)
        rows[i] = -vi8_load(soft + i * pitch);
    UNROLL
    for (int round = 0; round < 4; round++) {
        UNROLL
        for (size_t i = 0; i < FRAMES / 2; i++) {
            zipped[2 * i] = vi8_zip_low(rows[i], rows[i + FRAMES / 2]);
            zipped[2 * i + 1] = vi8_zip_high(rows[i], rows[i + FRAMES / 2]);
        }
        UNROLL
        for (size_t i = 0; i < FRAMES; i++)
            rows[i] = zipped[i];
    }
    UNROLL
    for (size_t i = 0; i < FRAMES; i += 2) {
        const vu64 even = (vu64)rows[i], odd = (vu64)rows[i + 1];
        vu64_store(out + i * FRAMES, VECTOR_SHUFFLE(vu64, even, odd, 0, 1, 4, 5));
        vu64_store(out + (i + 16) * FRAMES, VECTOR_SHUFFLE(vu64, even, odd, 2, 3, 6, 7));
    }
}

/* A node within one word, whose LLRs the compiler can keep in registers. */
typedef vi16 short_decoder(const uint8_t *tree, size_t node, const vi16 *llrs);

SIMD_INLINE vi16 decode_short(const uint8_t *tree, size_t node, const vi16 *llrs, size_t size,
                              short_decoder *decode_half)
{
    const size_t half = size / 2;
    vi16 child[WORD_BITS / 2], left = {0};
    if (tree[node] == NODE_FROZEN)
        return left;
    if (tree[node] == NODE_FREE)
        return decide((const int16_t *)llrs, size, FRAMES).word;
    if (tree[node] == NODE_EVEN) {
        const hard_decision hard = decide((const int16_t *)llrs, size, FRAMES);
        return hard.word ^ (hard.odd & key_bit(hard.weakest));
    }
    if (tree[2 * node] == NODE_FROZEN) {
        UNROLL
        for (size_t i = 0; i < half; i++)
            child[i] = vi16_adds(llrs[i], llrs[half + i]);
    } else {
        UNROLL
        for (size_t i = 0; i < half; i++)
            child[i] = llr_of_sum(llrs[i], llrs[half + i]);
        left = decode_half(tree, 2 * node, child);
        UNROLL
        for (size_t i = 0; i < half; i++)
            child[i] = llr_given_sum(llrs[i], llrs[half + i], bit_as_mask(left, i));
    }
    return join_in_word(left, decode_half(tree, 2 * node + 1, child), half);
}

SIMD_INLINE vi16 decode_1(const uint8_t *tree, size_t node, const vi16 *llrs)
{
    return tree[node] == NODE_FREE ? llrs[0] >> 15 & 1 : vi16_splat(0);
}

#define SHORT_DECODER(name, size, decode_half)                                                     \
    static inline vi16 name(const uint8_t *tree, size_t node, const vi16 *llrs)                    \
    {                                                                                              \
        return decode_short(tree, node, llrs, size, decode_half);                                  \
    }

SHORT_DECODER(decode_2, 2, decode_1)
SHORT_DECODER(decode_4, 4, decode_2)
SHORT_DECODER(decode_8, 8, decode_4)
SHORT_DECODER(decode_16, 16, decode_8)

static void decode_node(const polar_walk *walk, unsigned stage, size_t node, vi16 *words);

SIMD_INLINE vi16 load_position(const int16_t *llrs, size_t i, bool top)
{
    return top ? vi16_load_int8((const int8_t *)llrs + i * FRAMES) : vi16_load(llrs + i * FRAMES);
}

SIMD_INLINE void split(const polar_walk *walk, unsigned stage, size_t node, vi16 *words, bool top)
{
    const size_t half = (size_t)1 << (stage - 1), half_words = half / WORD_BITS;
    const int16_t *llrs = walk->lanes[stage];
    vi16 *child = (vi16 *)walk->lanes[stage - 1];
    for (size_t first = 0; walk->tree[2 * node] != NODE_FROZEN && first < half;
         first += WORD_BITS) {
        UNROLL
        for (size_t i = first; i < first + WORD_BITS; i++)
            child[i] = llr_of_sum(load_position(llrs, i, top), load_position(llrs, half + i, top));
    }
    decode_node(walk, stage - 1, 2 * node, words);
    for (size_t first = 0; first < half; first += WORD_BITS) {
        const vi16 word = words[first / WORD_BITS];
        UNROLL
        for (size_t i = 0; i < WORD_BITS; i++)
            child[first + i] =
                llr_given_sum(load_position(llrs, first + i, top),
                              load_position(llrs, half + first + i, top), bit_as_mask(word, i));
    }
    decode_node(walk, stage - 1, 2 * node + 1, words + half_words);
    for (size_t i = 0; i < half_words; i++)
        words[i] ^= words[half_words + i];
}

static void decode_node(const polar_walk *walk, unsigned stage, size_t node, vi16 *words)
{
    const int16_t *llrs = walk->lanes[stage];
    if (stage == POLAR_WORD_STAGE)
        words[0] = decode_16(walk->tree, node, (const vi16 *)llrs);
    else if (walk->tree[node] == NODE_FROZEN)
        memset(words, 0, node_words(stage) * sizeof *words);
    else if (walk->tree[node] == NODE_FREE)
        for (size_t i = 0; i < node_words(stage); i++)
            words[i] = decide(llrs + i * WORD_BITS * FRAMES, WORD_BITS, FRAMES).word;
    else
        split(walk, stage, node, words, false);
}

static void decode(const polar_walk *walk, const int8_t *soft, size_t soft_pitch,
                   uint32_t *codewords, size_t word_pitch)
{
    int8_t *top = (int8_t *)walk->lanes[walk->stages];
    for (size_t i = 0; i < (size_t)1 << walk->stages; i += 32)
        transpose_32(soft + i, soft_pitch, top + i * FRAMES);
    split(walk, walk->stages, 1, (vi16 *)walk->words, true);
    for (size_t frame = 0; frame < FRAMES; frame++)
        read_lane(walk->words + frame, FRAMES, walk->stages, codewords + frame * word_pitch);
}

const polar_batch_kernels KERNEL(polar_lockstep) = {decode};
