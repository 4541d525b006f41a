/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the Viterbi and soft-output kernels share: 16 butterflies in a vector of int16. A trellis
 * with fewer leaves the upper lanes idle; they hold anything, and never reach a live lane. */
#ifndef PHYFEC_CONV_BUTTERFLY_H
#define PHYFEC_CONV_BUTTERFLY_H

#include "conv/trellis.h"
#include "simd/simd.h"

/* Every state's metric, with room for the idle lanes. */
typedef struct {
    _Alignas(VECTOR_BYTES) int16_t of[CONV_MAX_STATES + 2 * CONV_LANES];
} state_metrics;

/* These wrap, as idle lanes may overflow. */
SIMD_INLINE vi16 plus(vi16 a, vi16 b) { return (vi16)((vu16)a + (vu16)b); }
SIMD_INLINE vi16 minus(vi16 a, vi16 b) { return (vi16)((vu16)a - (vu16)b); }

/* Lanes from `live` up become the largest metric. */
SIMD_INLINE vi16 without_idle_lanes(vi16 v, unsigned live)
{
    const vi16 idle = vi16_gt(vi16_lane_numbers(), vi16_splat((int16_t)(live - 1)));
    return vi16_max(v, (vi16)((vu16)idle ^ 0x8000));
}

SIMD_INLINE int16_t least_lane(vi16 v)
{
    return (int16_t)(vi16_leastu((vi16)((vu16)v ^ 0x8000)) - 0x8000);
}

SIMD_INLINE vi16 branch_cost(const conv_step_costs *step, const conv_branch_lookup *lookup)
{
    const vi8 found = vi8_lookup(vi8_load_twice(step), vi8_load(lookup->bytes));
    return vi16_sign((vi16)found, vi16_load(lookup->sign));
}

/* The four ways through butterflies j to j + 15, each with the metric of the state it leaves. */
SIMD_INLINE void extend(const conv_trellis *trellis, const conv_step_costs *step,
                        const state_metrics *before, size_t j, vi16 via[BUTTERFLY_BRANCHES])
{
    const vi16 low = vi16_load(before->of + j);
    const vi16 high = vi16_load(before->of + j + trellis->states / 2);
    UNROLL
    for (int branch = 0; branch < BUTTERFLY_BRANCHES; branch++)
        via[branch] = plus(branch < HIGH_TO_EVEN ? low : high,
                           branch_cost(step, &trellis->lookup[j / CONV_LANES][branch]));
}

SIMD_INLINE void store_interleaved(int16_t *to, vi16 even, vi16 odd)
{
    vi16 ordered[2];
    vi16_interleave(even, odd, ordered);
    vi16_store(to, ordered[0]);
    vi16_store(to + CONV_LANES, ordered[1]);
}

/* Takes state 0's metric off all of them, and returns it. */
SIMD_INLINE int16_t renormalise(state_metrics *metrics, unsigned states)
{
    const int16_t offset = metrics->of[0];
    for (size_t s = 0; s < states; s += CONV_LANES)
        vi16_store(metrics->of + s, minus(vi16_load(metrics->of + s), vi16_splat(offset)));
    return offset;
}

#endif
