/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The nodes that a list decoder settles without splitting them. Each keeps the same paths as going
 * bit by bit through the node's codeword would. Each writes the paths' partial sums to `words`, and
 * to `origin` the lane that each path was in before. Include fork.h or fork_frames.h first. */
#ifndef PHYFEC_POLAR_LEAVES_H
#define PHYFEC_POLAR_LEAVES_H

#include "polar/lanes.h"

SIMD_INLINE void keep_lanes(vi16 *origin, size_t width)
{
    EACH_VECTOR (v, width)
        origin[v] = own_lanes(v, width);
}

SIMD_INLINE void move_row(const route *r, vi16 *row, size_t width)
{
    vi16 moved[MAX_ROW];
    EACH_VECTOR (v, width)
        moved[v] = follow(r, row, v, width);
    EACH_VECTOR (v, width)
        row[v] = moved[v];
}

SIMD_INLINE vi16 cost_of_zero(vi16 llr)
{
    return vi16_max(vi16_subs(vi16_splat(0), llr), vi16_splat(0));
}

/* What it costs to take `size` positions as all `bit`. */
SIMD_INLINE vi16 cost_of_all(int bit, const int16_t *llrs, size_t size, size_t width)
{
    vi16 cost = {0};
    UNROLL
    for (size_t i = 0; i < size; i += positions_per_vector(width)) {
        const vi16 llr = vi16_load(llrs + i * width);
        cost = vi16_addsu(cost, bit ? vi16_max(llr, vi16_splat(0)) : cost_of_zero(llr));
    }
    return width == 8 ? vi16_addsu(cost, swap_halves(cost)) : cost;
}

SIMD_INLINE void charge(polar_walk *walk, size_t v, vi16 cost)
{
    as_row(walk->metric)[v] = vi16_addsu(as_row(walk->metric)[v], cost);
}

SIMD_INLINE void leave_zeros(unsigned stage, vi16 *words, vi16 *origin, size_t width)
{
    for (size_t i = 0; i < node_words(stage) * row_vectors(width); i++)
        words[i] = vi16_splat(0);
    keep_lanes(origin, width);
}

SIMD_INLINE void charge_frozen(polar_walk *walk, unsigned stage, size_t width)
{
    const size_t size = size_min((size_t)1 << stage, WORD_BITS);
    for (size_t word = 0; word < node_words(stage); word++) {
        const int16_t *llrs = walk->lanes[stage] + word * WORD_BITS * width;
        EACH_VECTOR (v, width)
            charge(walk, v, cost_of_all(0, llrs + v * LANE_COUNT, size, width));
        if (stage > POLAR_WORD_STAGE)
            rebase(walk, width);
    }
}

/* Lets each path also try the complement, within `all`, of its word. */
SIMD_INLINE void offer_complement(polar_walk *walk, const vi16 *cost, vi16 all, vi16 *word,
                                  vi16 *origin, size_t width)
{
    survivors kept;
    if (!fork_paths(walk, cost, &kept, width)) {
        keep_lanes(origin, width);
        return;
    }
    route r;
    plan_route(&r, kept.from, width);
    move_row(&r, word, width);
    EACH_VECTOR (v, width) {
        word[v] ^= kept.flipped[v] & all;
        origin[v] = kept.from[v];
    }
}

SIMD_INLINE void decode_repeat(polar_walk *walk, unsigned stage, vi16 *word, vi16 *origin,
                               size_t width)
{
    const size_t size = (size_t)1 << stage;
    const vi16 all = vi16_splat((int16_t)((1u << size) - 1));
    vi16 cost[MAX_ROW];
    EACH_VECTOR (v, width) {
        const int16_t *llrs = walk->lanes[stage] + v * LANE_COUNT;
        const vi16 zeros = cost_of_all(0, llrs, size, width);
        const vi16 ones = cost_of_all(1, llrs, size, width);
        const vi16 least = vi16_minu(zeros, ones);
        charge(walk, v, least);
        cost[v] = vi16_subsu(vi16_maxu(zeros, ones), least);
        word[v] = ~vi16_eq(least, zeros) & all;
    }
    offer_complement(walk, cost, all, word, origin, width);
}

/* The least key above `last`: subtracting wraps the others round to the top. */
SIMD_INLINE vi16 next_weakest(const vi16 *keys, size_t size, vi16 last, size_t width)
{
    const vu16 floor = (vu16)last + 1;
    vi16 least = vi16_splat(-1);
    UNROLL
    for (size_t i = 0; i < size / positions_per_vector(width); i++)
        least = vi16_minu(least, (vi16)((vu16)keys[i] - floor));
    least = width == 8 ? vi16_minu(least, swap_halves(least)) : least;
    return (vi16)((vu16)least + floor);
}

/* A node being searched by flipping its positions, the weakest first. In a word of even weight,
 * each flip also toggles the weakest position of all, the spare. */
typedef struct {
    vi16 weakest[MAX_ROW]; /* the key last tried, in the lanes of the node's LLRs */
    vi16 spare[MAX_ROW];   /* the spare's bit */
    vi16 toggle[MAX_ROW];  /* what toggling the spare costs: negative while it is flipped */
    vi16 keys[MAX_ROW][WORD_BITS];
} flip_search;

SIMD_INLINE void start_flips(polar_walk *walk, unsigned stage, bool even, flip_search *search,
                             vi16 *word, size_t width)
{
    EACH_VECTOR (v, width) {
        const hard_decision hard =
            decide(walk->lanes[stage] + v * LANE_COUNT, (size_t)1 << stage, width, search->keys[v]);
        search->weakest[v] = hard.weakest;
        word[v] = hard.word;
        if (!even)
            continue;
        search->spare[v] = key_bit(hard.weakest);
        search->toggle[v] = negate_where(hard.odd, key_magnitude(hard.weakest));
        word[v] ^= hard.odd & search->spare[v];
        charge(walk, v, hard.odd & key_magnitude(hard.weakest));
    }
}

SIMD_INLINE bool try_flip(polar_walk *walk, bool even, flip_search *search, vi16 *word,
                          vi16 *origin, size_t width)
{
    vi16 key[MAX_ROW], cost[MAX_ROW];
    survivors kept;
    route r;
    plan_route(&r, origin, width);
    EACH_VECTOR (v, width) {
        key[v] = follow(&r, search->weakest, v, width);
        cost[v] = key_magnitude(key[v]) + (even ? search->toggle[v] : vi16_splat(0));
    }
    if (!fork_paths(walk, cost, &kept, width))
        return false;
    plan_route(&r, kept.from, width);
    move_row(&r, origin, width);
    move_row(&r, word, width);
    EACH_VECTOR (v, width)
        word[v] ^= kept.flipped[v] & key_bit(follow(&r, key, v, width));
    if (even) {
        move_row(&r, search->spare, width);
        move_row(&r, search->toggle, width);
        EACH_VECTOR (v, width) {
            word[v] ^= kept.flipped[v] & search->spare[v];
            search->toggle[v] = negate_where(kept.flipped[v], search->toggle[v]);
        }
    }
    return true;
}

/* Once a flip gets no path into the list, no dearer one can. */
SIMD_INLINE void decode_by_flips(polar_walk *walk, unsigned stage, bool even, vi16 *word,
                                 vi16 *origin, size_t width)
{
    const size_t size = (size_t)1 << stage;
    flip_search search;
    search.spare[0] = search.toggle[0] = vi16_splat(0);
    start_flips(walk, stage, even, &search, word, width);
    keep_lanes(origin, width);
    for (size_t tried = even; tried < size; tried++) {
        if (tried)
            EACH_VECTOR (v, width)
                search.weakest[v] = next_weakest(search.keys[v], size, search.weakest[v], width);
        if (!try_flip(walk, even, &search, word, origin, width))
            break;
    }
}

/* Of a whole word's LLRs, whose magnitudes lower `least`. */
SIMD_INLINE vi16 read_signs(const int16_t *llrs, vi16 *least, size_t width)
{
    vi16 word = {0};
    UNROLL
    for (size_t i = 0; i < WORD_BITS; i += positions_per_vector(width)) {
        const vi16 llr = settled(vi16_load(llrs + i * width));
        word = settled(word | (llr >> 15 & position_bits(i, width)));
        *least = settled(vi16_minu(*least, vi16_abs(llr)));
    }
    return width == 8 ? word | swap_halves(word) : word;
}

/* Takes the signs of a long node of information bits. False if a flip might get into the list,
 * or an LLR is 0. Otherwise splitting the node would give the very same. */
SIMD_INLINE bool decode_uncontested(polar_walk *walk, unsigned stage, vi16 *words, vi16 *origin,
                                    size_t width)
{
    vi16 cost[MAX_ROW], rival[MAX_ROW];
    lane_bits tied = 0;
    EACH_VECTOR (v, width) {
        vi16 least = vi16_splat(POLAR_HORIZON);
        for (size_t word = 0; word < node_words(stage); word++)
            words[word * row_vectors(width) + v] = read_signs(
                walk->lanes[stage] + word * WORD_BITS * width + v * LANE_COUNT, &least, width);
        cost[v] = width == 8 ? vi16_minu(least, swap_halves(least)) : least;
        tied |= vi8_signs((vi8)vi16_eq(cost[v], vi16_splat(0)));
    }
    keep_lanes(origin, width);
    rebase(walk, width);
    return !tied && !is_contested(walk, cost, rival, width);
}

/* One position, whose LLRs are a row. */
SIMD_INLINE void decode_bit(polar_walk *walk, size_t node, vi16 *word, vi16 *origin, size_t width)
{
    const polar_node kind = walk->tree[node];
    const size_t position = node - ((size_t)1 << walk->stages);
    const vi16 sum_bit = vi16_splat((int16_t)(1 << position % POLAR_PARITY_PERIOD));
    const vi16 *llrs = as_row(walk->lanes[0]);
    vi16 *sums = as_row(walk->sums), cost[MAX_ROW];
    if (kind == NODE_FROZEN || kind == NODE_PARITY_BIT) {
        EACH_VECTOR (v, width) {
            const vi16 bit = kind == NODE_FROZEN ? vi16_splat(0) : has_bits(sums[v], sum_bit);
            charge(walk, v, cost_of_zero(negate_where(bit, llrs[v])));
            word[v] = bit & 1;
        }
        keep_lanes(origin, width);
        return;
    }
    EACH_VECTOR (v, width) {
        cost[v] = vi16_abs(llrs[v]);
        word[v] = llrs[v] >> 15 & 1;
    }
    offer_complement(walk, cost, vi16_splat(1), word, origin, width);
    route r;
    plan_route(&r, origin, width);
    move_row(&r, sums, width);
    EACH_VECTOR (v, width)
        sums[v] ^= -word[v] & sum_bit;
}

#endif
