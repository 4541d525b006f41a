/* SPDX-License-Identifier: GPL-3.0-or-later */
/* List decoding with the paths in the lanes (lanes.h has the layout).
 *
 * Nothing is copied when paths fork. A node reports which lane each of its surviving paths came
 * from, and its parent looks its own LLRs and partial sums up through that when it next needs them.
 * Inputs are within +-127 and sums saturate. Metrics are unsigned, and lanes without a path yet
 * hold copies of the first at the worst metric.
 *
 * A kernel includes fork.h or fork_frames.h first, and defines decoder_for. */
#ifndef PHYFEC_POLAR_NODES_H
#define PHYFEC_POLAR_NODES_H

#include "polar/leaves.h"

/* Long nodes look at the stop flag. */
#define STOP_STAGE 6

typedef void node_decoder(polar_walk *walk, unsigned stage, size_t node, vi16 *words, vi16 *origin);

SIMD_INLINE node_decoder *decoder_for(unsigned stage, size_t width);

SIMD_INLINE void descend_left(polar_walk *walk, unsigned stage, size_t width)
{
    const int16_t *llrs = walk->lanes[stage];
    if (width == 8 && stage == 1)
        vi16_store(walk->lanes[0], llr_of_sum(vi16_load(llrs), swap_halves(vi16_load(llrs))));
    else
        left_llrs(llrs, width << (stage - 1), walk->lanes[stage - 1]);
}

/* At width 8, a single position takes both halves of its vector. */
SIMD_INLINE void descend_right_to_bit(polar_walk *walk, bool shared, const route *r, vi16 left)
{
    vi16 pair = shared ? spread(walk->shared[1], 0, 8) : follow(r, as_row(walk->lanes[1]), 0, 8);
    pair = negate_where(-left & ~UPPER_HALF, pair);
    vi16_store(walk->lanes[0], vi16_adds(pair, swap_halves(pair)));
}

SIMD_INLINE vi16 llr_in_lanes(const route *r, bool shared, int16_t *node, size_t i, size_t v,
                              size_t width)
{
    return shared ? spread(node, i, width) : follow(r, as_row(node + i * width), v, width);
}

/* A node of one word or less. */
SIMD_INLINE void descend_right_short(polar_walk *walk, unsigned stage, bool shared,
                                     const vi16 *word, const route *r, size_t width)
{
    const size_t half = (size_t)1 << (stage - 1);
    int16_t *node = shared ? walk->shared[stage] : walk->lanes[stage];
    int16_t *child = walk->lanes[stage - 1];
    UNROLL_BY(8)
    for (size_t i = 0; i < half; i += positions_per_vector(width))
        EACH_VECTOR (v, width)
            as_row(child + i * width)[v] =
                llr_given_sum(llr_in_lanes(r, shared, node, i, v, width),
                              llr_in_lanes(r, shared, node, half + i, v, width),
                              has_bits(word[v], position_bits(i, width)));
}

/* Eight positions, the last first, whose partial sums move up through the lanes' signs. */
SIMD_INLINE void descend_right_by_signs(const route *r, bool shared, int16_t *node, size_t half,
                                        size_t first, vu16 sums, size_t v, int16_t *child,
                                        size_t width)
{
    const size_t step = positions_per_vector(width);
    sums = (width == 8 ? sums + (sums & ~(vu16)UPPER_HALF) : sums) | 1;
    UNROLL
    for (size_t done = step; done <= 8; done += step, sums = width == 8 ? sums << 2 : sums + sums) {
        const size_t i = first + 8 - done;
        const vi16 a = llr_in_lanes(r, shared, node, i, v, width);
        as_row(child + i * width)[v] = vi16_adds(llr_in_lanes(r, shared, node, half + i, v, width),
                                                 vi16_times_sign(a, (vi16)sums));
    }
}

SIMD_INLINE void descend_right_long(polar_walk *walk, unsigned stage, bool shared,
                                    const vi16 *words, const route *r, size_t width)
{
    const size_t half = (size_t)1 << (stage - 1);
    int16_t *node = shared ? walk->shared[stage] : walk->lanes[stage];
    int16_t *child = walk->lanes[stage - 1];
    /* This far down a sum may have saturated, to the one value that has no negative. */
    for (size_t i = 0; walk->stages - stage > 8 && i < half * (shared ? FRAMES : width);
         i += LANE_COUNT)
        vi16_store(node + i, vi16_max(vi16_load(node + i), vi16_splat(-INT16_MAX)));
    for (size_t first = 0; first < half; first += 8) {
        const vi16 *row = words + first / WORD_BITS * row_vectors(width);
        EACH_VECTOR (v, width)
            descend_right_by_signs(r, shared, node, half, first, (vu16)row[v] << (int)(~first & 8),
                                   v, child, width);
    }
}

SIMD_INLINE void descend_right(polar_walk *walk, unsigned stage, bool shared, const vi16 *words,
                               const vi16 *origin, size_t width)
{
    route r;
    plan_route(&r, origin, width);
    if (width == 8 && stage == 1)
        descend_right_to_bit(walk, shared, &r, words[0]);
    else if (stage <= POLAR_WORD_STAGE)
        descend_right_short(walk, stage, shared, words, &r, width);
    else
        descend_right_long(walk, stage, shared, words, &r, width);
}

/* With the left half's results in `words` and `origin`, decodes the right half and joins them. */
SIMD_INLINE void finish_node(polar_walk *walk, unsigned stage, size_t node, bool shared,
                             vi16 *words, vi16 *origin, size_t width)
{
    const size_t vectors = row_vectors(width), half_words = node_words(stage - 1);
    vi16 right_word[MAX_ROW], right_origin[MAX_ROW];
    vi16 *right = stage > POLAR_WORD_STAGE ? words + half_words * vectors : right_word;
    if (walk->tree[2 * node + 1] != NODE_BEYOND)
        descend_right(walk, stage, shared, words, origin, width);
    decoder_for(stage - 1, width)(walk, stage - 1, 2 * node + 1, right, right_origin);
    route r;
    plan_route(&r, right_origin, width);
    move_row(&r, origin, width);
    for (size_t word = 0; word < half_words; word++, words += vectors, right += vectors) {
        move_row(&r, words, width);
        EACH_VECTOR (v, width)
            words[v] = stage > POLAR_WORD_STAGE
                           ? words[v] ^ right[v]
                           : join_in_word(words[v], right[v], (size_t)1 << (stage - 1));
    }
    if (stage > POLAR_WORD_STAGE)
        rebase(walk, width);
}

SIMD_INLINE void decode_node(polar_walk *walk, unsigned stage, size_t node, vi16 *words,
                             vi16 *origin, size_t width)
{
    const polar_node kind = walk->tree[node];
    const bool in_word = stage <= POLAR_WORD_STAGE;
    if (kind == NODE_BEYOND || (stage >= STOP_STAGE && polar_is_stopped(walk))) {
        leave_zeros(stage, words, origin, width);
    } else if (stage == 0) {
        decode_bit(walk, node, words, origin, width);
    } else if (kind == NODE_FROZEN) {
        charge_frozen(walk, stage, width);
        leave_zeros(stage, words, origin, width);
    } else if (in_word && kind == NODE_REPEAT) {
        decode_repeat(walk, stage, words, origin, width);
    } else if (in_word && kind == NODE_FREE) {
        decode_by_flips(walk, stage, false, words, origin, width);
    } else if (in_word && stage > 1 && kind == NODE_EVEN) {
        decode_by_flips(walk, stage, true, words, origin, width);
    } else if (in_word || kind != NODE_FREE ||
               !decode_uncontested(walk, stage, words, origin, width)) {
        descend_left(walk, stage, width);
        decoder_for(stage - 1, width)(walk, stage - 1, 2 * node, words, origin);
        finish_node(walk, stage, node, false, words, origin, width);
    }
}

/* One function for each narrow width and each stage within a word, so that their loops unroll. */
#define NODE_DECODER(name, stage_value, width)                                                     \
    static void name(polar_walk *walk, unsigned stage, size_t node, vi16 *words, vi16 *origin)     \
    {                                                                                              \
        (void)stage;                                                                               \
        decode_node(walk, stage_value, node, words, origin, width);                                \
    }

SIMD_INLINE unsigned above_word(unsigned stage)
{
    return stage > POLAR_WORD_STAGE ? stage : POLAR_WORD_STAGE + 1;
}

#define NODE_DECODERS(width)                                                                       \
    NODE_DECODER(stage_0_of_##width, 0, width)                                                     \
    NODE_DECODER(stage_1_of_##width, 1, width)                                                     \
    NODE_DECODER(stage_2_of_##width, 2, width)                                                     \
    NODE_DECODER(stage_3_of_##width, 3, width)                                                     \
    NODE_DECODER(stage_4_of_##width, 4, width)                                                     \
    NODE_DECODER(long_node_of_##width, above_word(stage), width)                                   \
    static node_decoder *const decoders_of_##width[] = {stage_0_of_##width, stage_1_of_##width,    \
                                                        stage_2_of_##width, stage_3_of_##width,    \
                                                        stage_4_of_##width, long_node_of_##width};

/* Until the first information bit there is one path, so the nodes above that bit are worked out
 * once for all lanes. Returns the node at which that ends, and its stage. */
static size_t descend_shared(polar_walk *walk, unsigned *stage)
{
    size_t node = 1;
    for (; *stage > 0; --*stage) {
        const polar_node kind = walk->tree[node];
        if (kind == NODE_FREE || (*stage <= POLAR_WORD_STAGE && kind != NODE_MIXED))
            break;
        const size_t half = (size_t)FRAMES << (*stage - 1);
        node = 2 * node + (walk->tree[2 * node] == NODE_FROZEN);
        if (node % 2)
            right_llrs_after_zeros(walk->shared[*stage], half, walk->shared[*stage - 1]);
        else
            left_llrs(walk->shared[*stage], half, walk->shared[*stage - 1]);
    }
    return node;
}

SIMD_INLINE vi16 *words_of(const polar_walk *walk, unsigned stage, size_t node, size_t width)
{
    const size_t position = (node << stage) - ((size_t)1 << walk->stages);
    return as_row(walk->words) + position / WORD_BITS * row_vectors(width);
}

/* The partial sums of a node whose left half is frozen are those of its right half, twice. */
SIMD_INLINE void join_after_zeros(unsigned stage, vi16 *words, size_t width)
{
    const size_t count = node_words(stage - 1) * row_vectors(width);
    for (size_t i = 0; i < count; i++)
        words[i] = stage > POLAR_WORD_STAGE
                       ? words[count + i]
                       : join_in_word(vi16_splat(0), words[i], (size_t)1 << (stage - 1));
}

SIMD_INLINE void start_paths(polar_walk *walk, unsigned stage, size_t width)
{
    EACH_VECTOR (v, width) {
        const vi16 lanes = own_lanes(v, width);
        as_row(walk->unused)[v] =
            vi16_gt(vi16_splat((int16_t)(width / FRAMES - walk->list)), lanes);
        as_row(walk->metric)[v] = vi16_gt(vi16_splat((int16_t)(width / FRAMES - 1)), lanes);
        as_row(walk->sums)[v] = vi16_splat(0);
    }
    const int16_t *shared = walk->shared[stage];
    for (size_t i = 0; i < (size_t)1 << stage; i += positions_per_vector(width))
        EACH_VECTOR (v, width)
            as_row(walk->lanes[stage] + i * width)[v] =
                stage || width > 8 ? spread(shared, i, width) : vi16_splat(shared[0]);
}

SIMD_INLINE void decode_at_width(polar_walk *walk, size_t width)
{
    vi16 origin[MAX_ROW];
    unsigned stage = walk->stages;
    size_t node = descend_shared(walk, &stage);
    start_paths(walk, stage, width);
    decoder_for(stage, width)(walk, stage, node, words_of(walk, stage, node, width), origin);
    for (; node > 1; node /= 2) {
        vi16 *words = words_of(walk, ++stage, node / 2, width);
        if (node % 2)
            join_after_zeros(stage, words, width);
        else
            finish_node(walk, stage, node / 2, true, words, origin, width);
    }
    rebase(walk, width);
}

#endif
