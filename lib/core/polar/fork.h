/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeping the best paths of one frame's list, and moving what they own to their new lanes. */
#ifndef PHYFEC_POLAR_FORK_H
#define PHYFEC_POLAR_FORK_H

#include "polar/ranking.h"

#define FRAMES 1

/* Up to this width, lanes are moved by byte lookups and ranked by a sorting network. */
#define NARROW 32

SIMD_INLINE vi16 own_lanes(size_t v, size_t width)
{
    return width == 8 ? LANE_NUMBERS & 7 : LANE_NUMBERS + (int16_t)(v * LANE_COUNT);
}

/* For each lane, the lane that it takes over. */
typedef struct {
    const vi16 *from;
    vi8 lookups[NARROW / LANE_COUNT][NARROW / 8]; /* [to vector][from eight lanes] */
} route;

SIMD_INLINE void plan_route(route *r, const vi16 *from, size_t width)
{
    r->from = from;
    if (width > NARROW)
        return;
    EACH_VECTOR (v, width) {
        const vi16 bytes = from[v] * 0x0202 + 0x0100;
        r->lookups[v][0] = (vi8)bytes;
        for (size_t source = 0; width > 8 && source < width / 8; source++) {
            const vi8 place = (vi8)bytes ^ (int8_t)(16 * source);
            r->lookups[v][source] = place | vi8_gt(place, vi8_splat(15));
        }
    }
}

/* Vector v of `row` after the move. */
SIMD_INLINE vi16 follow(const route *r, const vi16 *row, size_t v, size_t width)
{
    if (width == 8)
        return (vi16)vi8_lookup((vi8)row[0], r->lookups[0][0]);
    if (width > NARROW) {
        const int16_t *x = (const int16_t *)row;
        const uint16_t *i = (const uint16_t *)&r->from[v];
        return (vi16){x[i[0]], x[i[1]], x[i[2]],  x[i[3]],  x[i[4]],  x[i[5]],  x[i[6]],  x[i[7]],
                      x[i[8]], x[i[9]], x[i[10]], x[i[11]], x[i[12]], x[i[13]], x[i[14]], x[i[15]]};
    }
    vi8 moved = {0};
    for (size_t source = 0; source < width / 8; source++)
        moved |=
            vi8_lookup(vi8_load_twice((const int16_t *)row + 8 * source), r->lookups[v][source]);
    return (vi16)moved;
}

SIMD_INLINE uint16_t least_of_row(const vi16 *row, size_t width)
{
    vi16 least = vi16_splat(-1);
    EACH_VECTOR (v, width)
        least = vi16_minu(least, row[v]);
    return vi16_leastu(least);
}

SIMD_INLINE void sort_row(vi16 *keys, size_t width)
{
    keys[0] = sort_lanes(keys[0], 4);
    if (width == 16)
        return;
    const vi16 falling = partner(sort_lanes(keys[1], 4), 15);
    keys[1] = merge_lanes(vi16_maxu(keys[0], falling), 4);
    keys[0] = merge_lanes(vi16_minu(keys[0], falling), 4);
}

/* The lesser of a rising and a falling sequence, lane by lane, is the lesser half of both. */
SIMD_INLINE void keep_least_keys(vi16 *kept, vi16 *rivals, size_t width)
{
    if (width == 8) {
        const vi16 sorted = sort_lanes(choose(UPPER_HALF, rivals[0], kept[0]), 3);
        const vi16 turned = choose(UPPER_HALF, partner(sorted, 7), sorted);
        kept[0] = vi16_minu(turned, swap_halves(turned));
        return;
    }
    sort_row(kept, width);
    sort_row(rivals, width);
    EACH_VECTOR (v, width)
        kept[v] = vi16_minu(kept[v], partner(rivals[row_vectors(width) - 1 - v], 15));
}

SIMD_INLINE void select_narrow(polar_walk *walk, const vi16 *rival, vi16 best, survivors *out,
                               size_t width)
{
    vi16 *metric = as_row(walk->metric), *unused = as_row(walk->unused);
    vi16 kept[NARROW / LANE_COUNT], rivals[NARROW / LANE_COUNT];
    EACH_VECTOR (v, width) {
        kept[v] = key_of(metric[v], best, own_lanes(v, width)) & ~unused[v];
        rivals[v] = key_of(rival[v], best, own_lanes(v, width) | KEY_FLIPPED);
    }
    keep_least_keys(kept, rivals, width);
    EACH_VECTOR (v, width)
        metric[v] = read_keys(kept[v], v, out) | unused[v];
}

/* The least metric that `list` of the paths and rivals do not exceed. */
static int find_threshold(const vi16 *metric, const vi16 *rival, size_t list, size_t width)
{
    int threshold = 0;
    for (int step = (POLAR_HORIZON + 1) / 2; step; step /= 2) {
        const vi16 bound = vi16_splat((int16_t)(threshold + step));
        vi16 below = {0};
        EACH_VECTOR (v, width)
            below -= vi16_gt(bound, metric[v]) + vi16_gt(bound, rival[v]);
        threshold += vu64_total(vi8_sumsu((vi8)below)) < list ? step : 0;
    }
    return threshold;
}

/* Appends the lanes whose value is from `low` to `high`, and returns the new count. */
static size_t list_lanes(const vi16 *row, int low, int high, size_t width, uint16_t *lanes,
                         size_t count)
{
    EACH_VECTOR (v, width) {
        const vi16 outside =
            vi16_gt(vi16_splat((int16_t)low), row[v]) | vi16_gt(row[v], vi16_splat((int16_t)high));
        for (uint32_t rest = ~vi8_signs((vi8)outside) & 0x55555555; rest; rest &= rest - 1)
            lanes[count++] = (uint16_t)(v * LANE_COUNT + (size_t)__builtin_ctz(rest) / 2);
    }
    return count;
}

/* Paths that stay keep their lanes, and the rivals that get in take those of the rest. */
static void select_wide(polar_walk *walk, vi16 *rival, vi16 best, survivors *out, size_t width)
{
    vi16 *metric = as_row(walk->metric), *unused = as_row(walk->unused);
    EACH_VECTOR (v, width) {
        metric[v] = within_horizon(metric[v], best) | (unused[v] & INT16_MAX);
        rival[v] = within_horizon(rival[v], best) | (unused[v] & INT16_MAX);
        out->from[v] = own_lanes(v, width);
        out->flipped[v] = vi16_splat(0);
    }
    const int threshold = find_threshold(metric, rival, walk->list, width);
    uint16_t entering[POLAR_MAX_LIST], leaving[POLAR_MAX_LIST];
    size_t in = list_lanes(rival, 0, threshold - 1, width, entering, 0);
    size_t gone = list_lanes(metric, threshold + 1, POLAR_HORIZON, width, leaving, 0);
    if (in < gone)
        in = list_lanes(rival, threshold, threshold, width, entering, in);
    else
        gone = list_lanes(metric, threshold, threshold, width, leaving, gone);
    for (size_t i = 0; i < size_min(in, gone); i++) {
        walk->metric[leaving[i]] = ((const int16_t *)rival)[entering[i]];
        ((int16_t *)out->from)[leaving[i]] = (int16_t)entering[i];
        ((int16_t *)out->flipped)[leaving[i]] = -1;
    }
    EACH_VECTOR (v, width)
        metric[v] = retire_hopeless(metric[v]) | unused[v];
}

/* Whether any path with `cost` added would displace another. Fills `rival` with those sums. */
SIMD_INLINE bool is_contested(const polar_walk *walk, const vi16 *cost, vi16 *rival, size_t width)
{
    const vi16 *metric = as_row(walk->metric), *unused = as_row(walk->unused);
    vi16 inverted = vi16_splat(-1);
    EACH_VECTOR (v, width) {
        rival[v] = vi16_addsu(metric[v], cost[v]);
        inverted = vi16_minu(inverted, ~metric[v] | unused[v]);
    }
    const unsigned worst = UINT16_MAX - vi16_leastu(inverted);
    const unsigned horizon = least_of_row(metric, width) + POLAR_HORIZON;
    return least_of_row(rival, width) < (worst < horizon ? worst : horizon);
}

/* Offers each path a flipped twin that costs `cost` more, and keeps the best of them all; a tie
 * goes to the unflipped. Returns false, with nothing changed, if no twin gets in. */
SIMD_INLINE bool fork_paths(polar_walk *walk, const vi16 *cost, survivors *out, size_t width)
{
    vi16 rival[MAX_ROW];
    if (!is_contested(walk, cost, rival, width))
        return false;
    const vi16 best = vi16_splat((int16_t)least_of_row(as_row(walk->metric), width));
    if (width <= NARROW)
        select_narrow(walk, rival, best, out, width);
    else
        select_wide(walk, rival, best, out, width);
    return true;
}

/* Makes the best metric 0, so that a long run without forks cannot saturate them all. */
SIMD_INLINE void rebase(polar_walk *walk, size_t width)
{
    vi16 *metric = as_row(walk->metric);
    const vi16 best = vi16_splat((int16_t)least_of_row(metric, width));
    EACH_VECTOR (v, width)
        metric[v] = vi16_subsu(metric[v], best) | as_row(walk->unused)[v];
}

/* LLRs that all paths share, from position i on, as the lanes hold them. */
SIMD_INLINE vi16 spread(const int16_t *shared, size_t i, size_t width)
{
    if (width != 8)
        return vi16_splat(shared[i]);
    int32_t pair;
    memcpy(&pair, shared + i, sizeof pair);
    return (vi16)vi8_lookup((vi8)vi32_splat(pair), (vi8)((UPPER_HALF & 0x0202) + 0x0100));
}

#endif
