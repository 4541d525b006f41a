/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Ranking paths and their flipped twins by a sorting network. */
#ifndef PHYFEC_POLAR_RANKING_H
#define PHYFEC_POLAR_RANKING_H

#include "polar/lanes.h"

/* A sort key is a metric of 10 bits, a bit for a flipped path, and 5 bits for its lane. Unused
 * lanes get the key 0, and so stay first. */
#define KEY_FLIPPED 32
#define KEY_METRIC_SHIFT 6

/* The outcome of a fork for each lane. */
typedef struct {
    vi16 from[MAX_ROW];
    vi16 flipped[MAX_ROW];
} survivors;

SIMD_INLINE vi16 within_horizon(vi16 metric, vi16 best)
{
    return vi16_minu(vi16_subsu(metric, best), vi16_splat(POLAR_HORIZON));
}

/* A metric cut off at the horizon is too low, and must not let its path come back. */
SIMD_INLINE vi16 retire_hopeless(vi16 metric)
{
    return metric | vi16_eq(metric, vi16_splat(POLAR_HORIZON));
}

/* One layer of a bitonic network: the lane with `upper` set takes the greater of each pair. */
SIMD_INLINE vi16 exchange(vi16 keys, int distance, int upper)
{
    const vi16 other = partner(keys, distance);
    return choose(lower_lanes(upper), vi16_minu(keys, other), vi16_maxu(keys, other));
}

SIMD_INLINE vi16 merge_lanes(vi16 keys, int levels)
{
    UNROLL
    for (int level = levels - 1; level >= 0; level--)
        keys = exchange(keys, 1 << level, 1 << level);
    return keys;
}

/* Sorts each run of 2^levels lanes, least first. */
SIMD_INLINE vi16 sort_lanes(vi16 keys, int levels)
{
    UNROLL
    for (int level = 0; level < levels; level++)
        keys = merge_lanes(exchange(keys, (2 << level) - 1, 1 << level), level);
    return keys;
}

SIMD_INLINE vi16 key_of(vi16 metric, vi16 best, vi16 tag)
{
    return (vi16)((vu16)within_horizon(metric, best) << KEY_METRIC_SHIFT) | tag;
}

/* Fills in vector v of `out`, and returns the metrics. */
SIMD_INLINE vi16 read_keys(vi16 keys, size_t v, survivors *out)
{
    out->from[v] = keys & (KEY_FLIPPED - 1);
    out->flipped[v] = has_bits(keys, vi16_splat(KEY_FLIPPED));
    return retire_hopeless((vi16)((vu16)keys >> KEY_METRIC_SHIFT));
}

#endif
