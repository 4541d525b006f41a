/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What fork.h does, for several frames with up to eight paths each. A frame has 16 bytes of a
 * vector to itself. One frame's fork is a long chain of dependent steps, and these share it. */
#ifndef PHYFEC_POLAR_FORK_FRAMES_H
#define PHYFEC_POLAR_FORK_FRAMES_H

#define ALL_PATHS (VECTOR_BYTES / 2)
#define FRAMES (ALL_PATHS / POLAR_SHORT_LIST)
#define MAX_ROW 1

#include "polar/ranking.h"

SIMD_INLINE vi16 own_lanes(size_t v, size_t width)
{
    (void)v, (void)width;
    return LANE_NUMBERS & 7;
}

typedef struct {
    vi8 lookup;
} route;

SIMD_INLINE void plan_route(route *r, const vi16 *from, size_t width)
{
    (void)width;
    r->lookup = (vi8)(*from * 0x0202 + 0x0100);
}

SIMD_INLINE vi16 follow(const route *r, const vi16 *row, size_t v, size_t width)
{
    (void)width;
    return (vi16)vi8_lookup((vi8)row[v], r->lookup);
}

/* In every lane of each frame. */
SIMD_INLINE vi16 least_of_frames(vi16 v)
{
    UNROLL
    for (int level = 0; level < 3; level++)
        v = vi16_minu(v, partner(v, 1 << level));
    return v;
}

/* -1 in the lanes whose twin would displace no path. */
SIMD_INLINE vi16 harmless(const polar_walk *walk, vi16 rival)
{
    const vi16 metric = *as_row(walk->metric);
    const vi16 worst = ~least_of_frames(~metric | *as_row(walk->unused));
    const vi16 bound =
        vi16_minu(worst, vi16_addsu(least_of_frames(metric), vi16_splat(POLAR_HORIZON)));
    return vi16_eq(vi16_minu(bound, rival), bound);
}

SIMD_INLINE bool is_contested(const polar_walk *walk, const vi16 *cost, vi16 *rival, size_t width)
{
    (void)width;
    *rival = vi16_addsu(*as_row(walk->metric), *cost);
    return vi8_signs((vi8)harmless(walk, *rival)) != ALL_LANES;
}

/* A frame in which no twin gets in is left as it is. */
SIMD_INLINE bool fork_paths(polar_walk *walk, const vi16 *cost, survivors *out, size_t width)
{
    vi16 rival;
    if (!is_contested(walk, cost, &rival, width))
        return false;
    const vi16 metric = *as_row(walk->metric), unused = *as_row(walk->unused);
    const vi16 own = own_lanes(0, width), best = least_of_frames(metric);
    const vi16 kept = sort_lanes(key_of(metric, best, own) & ~unused, 3);
    const vi16 rivals = sort_lanes(key_of(rival, best, own | KEY_FLIPPED), 3);
    const vi16 quiet = least_of_frames(harmless(walk, rival));
    const vi16 keys = choose(quiet, own, vi16_minu(kept, partner(rivals, 7)));
    *as_row(walk->metric) = choose(quiet, metric, read_keys(keys, 0, out) | unused);
    return true;
}

SIMD_INLINE void rebase(polar_walk *walk, size_t width)
{
    (void)width;
    vi16 *metric = as_row(walk->metric);
    *metric = vi16_subsu(*metric, least_of_frames(*metric)) | *as_row(walk->unused);
}

/* The LLRs that each frame's paths share lie position after position, the frames in turn. */
SIMD_INLINE vi16 spread(const int16_t *shared, size_t i, size_t width)
{
    (void)width;
    return (vi16)vi8_lookup(vi8_load_twice(shared + i * FRAMES),
                            (vi8)((LANE_NUMBERS >> 3) * 0x0202 + 0x0100));
}

#endif
