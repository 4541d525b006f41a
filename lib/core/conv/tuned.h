/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A Viterbi step with the 64 states of an antipodal code in registers, at either width. */
#ifndef PHYFEC_CONV_TUNED_H
#define PHYFEC_CONV_TUNED_H

#include "conv/viterbi.h"
#include "simd/simd.h"

#define STATE_LANES (VECTOR_BYTES / 2)
#define TUNED_VECTORS (CONV_TUNED_STATES / STATE_LANES)

SIMD_INLINE vi16 start_metrics(int start, vi16 states)
{
    return ~vi16_eq(states, vi16_splat((int16_t)start)) &
           vi16_splat(start == CONV_ANY_STATE ? 0 : CONV_BARRED);
}

/* The ways through each vector of butterflies. Only a code with four outputs needs the signs. */
SIMD_INLINE void extend_tuned(const conv_layout *layout, bool signs, const conv_step_costs *step,
                              const vi16 metrics[TUNED_VECTORS], vi16 via[][BUTTERFLY_BRANCHES])
{
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS / 2; v++) {
        const vi16 found =
            (vi16)vi8_lookup(vi8_load_twice(step), vi8_load(layout->bytes + v * VECTOR_BYTES));
        const vi16 cost = signs ? found * vi16_load(layout->signs + v * STATE_LANES) : found;
        const vi16 low = metrics[v], high = metrics[v + TUNED_VECTORS / 2];
        via[v][LOW_TO_EVEN] = low + cost;
        via[v][LOW_TO_ODD] = low - cost;
        via[v][HIGH_TO_EVEN] = high - cost;
        via[v][HIGH_TO_ODD] = high + cost;
    }
}

SIMD_INLINE vi16 best_into_even(const vi16 *via)
{
    return vi16_min(via[LOW_TO_EVEN], via[HIGH_TO_EVEN]);
}
SIMD_INLINE vi16 best_into_odd(const vi16 *via)
{
    return vi16_min(via[LOW_TO_ODD], via[HIGH_TO_ODD]);
}

SIMD_INLINE void select_in_order(vi16 via[][BUTTERFLY_BRANCHES], vi16 metrics[TUNED_VECTORS])
{
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS / 2; v++)
        vi16_interleave(best_into_even(via[v]), best_into_odd(via[v]), metrics + 2 * v);
}

SIMD_INLINE int16_t renormalise_tuned(vi16 metrics[TUNED_VECTORS])
{
    const int16_t offset = metrics[0][0];
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        metrics[v] -= offset;
    return offset;
}

#endif
