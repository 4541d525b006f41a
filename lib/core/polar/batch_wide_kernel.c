/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation with a frame in each lane. A vector holds the LLRs of one position,
 * or the partial sums of eight in the bits of each lane. Every step gives what single_kernel.c
 * gives, ties included. */
#include "polar/narrow.h"
#include "simd/transpose.h"

#define BYTE_STAGE 3
#define TILES (VECTOR_BYTES / TILE)

SIMD_INLINE void read_tile(const int8_t *soft, size_t pitch, vi8 *llrs)
{
    vi8 rows[TILE];
    UNROLL
    for (size_t i = 0; i < TILE; i++)
        rows[i] = -vi8_load_tiles(soft + i * pitch, TILE * pitch);
    transpose_tiles(rows, TILE);
    UNROLL
    for (size_t i = 0; i < TILE; i++)
        llrs[i] = rows[i];
}

SIMD_INLINE void write_tile(const vi8 *sums, uint32_t *codewords, size_t pitch)
{
    vi8 rows[TILE];
    UNROLL
    for (size_t i = 0; i < TILE; i++)
        rows[i] = sums[i];
    transpose_tiles(rows, TILE);
    UNROLL
    for (size_t i = 0; i < TILE * TILES; i++)
        memcpy(codewords + i * pitch, (int8_t *)&rows[i % TILE] + i / TILE * TILE, TILE);
}

SIMD_INLINE vi8 shift_up(vi8 bits, size_t count) { return (vi8)((vu16)bits << (int)count); }

/* Shifts in a bit, given as 0 or -1, from below. */
SIMD_INLINE vi8 push_bit(vi8 bits, vi8 bit) { return (vi8)((vu8)bits + (vu8)bits - (vu8)bit); }

SIMD_INLINE vi8 signs_as_bits(const vi8 *llrs, size_t size)
{
    vi8 bits = {0};
    UNROLL
    for (size_t i = 1; i <= size; i++)
        bits = push_bit(bits, is_negative(llrs[size - i]));
    return bits;
}

/* In a word of odd weight, flips the first of the weakest positions. */
SIMD_INLINE vi8 nearest_even(const vi8 *llrs, size_t size)
{
    vi8 least = vi8_splat(-1), odd = {0}, weakest = {0};
    UNROLL
    for (size_t i = 0; i < size; i++) {
        least = vi8_minu(least, vi8_abs(llrs[i]));
        odd ^= llrs[i];
    }
    UNROLL
    for (size_t i = 1; i <= size; i++)
        weakest = push_bit(weakest, vi8_eq(vi8_abs(llrs[size - i]), least));
    return signs_as_bits(llrs, size) ^ (weakest & (vi8) - (vu8)weakest & is_negative(odd));
}

/* These take `count` positions, at most eight, from each half of a node. */
SIMD_INLINE void go_left(const vi8 *llrs, size_t half, size_t count, vi8 *child)
{
    UNROLL
    for (size_t i = 0; i < count; i++)
        child[i] = xor_llr(vi8_settled(llrs[i]), vi8_settled(llrs[half + i]));
}

SIMD_INLINE void go_right(const vi8 *llrs, size_t half, size_t count, vi8 left, vi8 *child)
{
    UNROLL
    for (size_t i = 0; i < count; i++)
        child[i] =
            second_llr(vi8_settled(llrs[i]), vi8_settled(llrs[half + i]), shift_up(left, 7 - i));
}

SIMD_INLINE void go_right_after_zeros(const vi8 *llrs, size_t half, size_t count, vi8 *child)
{
    UNROLL
    for (size_t i = 0; i < count; i++)
        child[i] = vi8_adds(llrs[i], llrs[half + i]);
}

/* A node of at most eight positions, whose LLRs the compiler can keep in registers. */
typedef vi8 short_decoder(const uint8_t *tree, size_t node, const vi8 *llrs);

SIMD_INLINE vi8 decode_short(const uint8_t *tree, size_t node, const vi8 *llrs, size_t size,
                             short_decoder *decode_half)
{
    const size_t half = size / 2;
    vi8 child[4] = {{0}}, left = {0};
    if (tree[node] == NODE_FROZEN)
        return left;
    if (tree[node] == NODE_FREE)
        return signs_as_bits(llrs, size);
    if (tree[node] == NODE_EVEN && size <= LONGEST_EVEN)
        return nearest_even(llrs, size);
    if (tree[2 * node] == NODE_FROZEN) {
        go_right_after_zeros(llrs, half, half, child);
    } else {
        go_left(llrs, half, half, child);
        left = decode_half(tree, 2 * node, child);
        go_right(llrs, half, half, left, child);
    }
    const vi8 right = decode_half(tree, 2 * node + 1, child);
    return (left ^ right) | shift_up(right, half);
}

SIMD_INLINE vi8 decode_1(const uint8_t *tree, size_t node, const vi8 *llrs)
{
    return tree[node] == NODE_FREE ? signs_as_bits(llrs, 1) : vi8_splat(0);
}

SIMD_INLINE vi8 decode_2(const uint8_t *tree, size_t node, const vi8 *llrs)
{
    return decode_short(tree, node, llrs, 2, decode_1);
}

SIMD_INLINE vi8 decode_4(const uint8_t *tree, size_t node, const vi8 *llrs)
{
    return decode_short(tree, node, llrs, 4, decode_2);
}

static void decode_long(const polar_walk *walk, unsigned stage, size_t node, vi8 *sums);

SIMD_INLINE void decode_any(const polar_walk *walk, unsigned stage, size_t node, vi8 *sums)
{
    if (stage == BYTE_STAGE)
        sums[0] = decode_short(walk->tree, node, (const vi8 *)walk->lanes[stage], 8, decode_4);
    else
        decode_long(walk, stage, node, sums);
}

static void decode_long(const polar_walk *walk, unsigned stage, size_t node, vi8 *sums)
{
    const size_t half = (size_t)1 << (stage - 1), bytes = half / 8;
    const vi8 *llrs = (const vi8 *)walk->lanes[stage];
    vi8 *child = (vi8 *)walk->lanes[stage - 1];
    if (walk->tree[node] == NODE_FREE || walk->tree[node] == NODE_FROZEN) {
        for (size_t i = 0; i < 2 * bytes; i++)
            sums[i] = walk->tree[node] == NODE_FREE ? signs_as_bits(llrs + 8 * i, 8) : vi8_splat(0);
        return;
    }
    if (walk->tree[2 * node] == NODE_FROZEN) {
        for (size_t i = 0; i < bytes; i++) {
            go_right_after_zeros(llrs + 8 * i, half, 8, child + 8 * i);
            sums[i] = vi8_splat(0);
        }
    } else {
        for (size_t i = 0; i < bytes; i++)
            go_left(llrs + 8 * i, half, 8, child + 8 * i);
        decode_any(walk, stage - 1, 2 * node, sums);
        for (size_t i = 0; i < bytes; i++)
            go_right(llrs + 8 * i, half, 8, sums[i], child + 8 * i);
    }
    decode_any(walk, stage - 1, 2 * node + 1, sums + bytes);
    for (size_t i = 0; i < bytes; i++)
        sums[i] ^= sums[bytes + i];
}

static void decode(const polar_walk *walk, const int8_t *soft, size_t soft_pitch,
                   uint32_t *codewords, size_t word_pitch)
{
    const size_t n = (size_t)1 << walk->stages;
    vi8 *sums = (vi8 *)walk->words;
    for (size_t i = 0; i < n; i += TILE)
        read_tile(soft + i, soft_pitch, (vi8 *)walk->lanes[walk->stages] + i);
    decode_long(walk, walk->stages, 1, sums);
    for (size_t i = 0; i < n / 8; i += TILE)
        write_tile(sums + i, codewords + i / 4, word_pitch);
}

const polar_batch_kernels KERNEL(polar_lockstep) = {VECTOR_BYTES, decode};
