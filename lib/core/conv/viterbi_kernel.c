/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Viterbi with the states in int16 lanes, which go through memory unless the trellis is tuned.
 *
 * A branch costs at most 4 x 127 = 508 either way, so reachable states differ by at most
 * 8 x 1016 = 8128. A start that is ruled out begins at CONV_BARRED, above that, and has lost
 * everywhere after `memory` steps. CONV_STRETCH steps between renormalisations keep 8192 + 48 x 508
 * below 32768. Nothing saturates, so every cost and delta is exact. */
#include "base/census.h"
#include "base/sizes.h"
#include "conv/butterfly.h"
#include "conv/tuned.h"

_Static_assert(CONV_MAX_PAYLOAD + 40 < 1 << CONV_DETOUR_STEP_BITS, "a detour holds any step");

/* The tables of two steps, one in each half. */
SIMD_INLINE vi16 costs_of_two_steps(const int8_t *soft, int outputs)
{
    const vi8 values = vi8_load_twice(soft);
    const vi16 first = (vi16_lane_numbers() >> 3) * (int16_t)(outputs * 0x0101) + 0x0100;
    vi16 costs = {0};
    UNROLL
    for (int i = 0; i < outputs; i += 2) {
        const vi16 label = (vi16_lane_numbers() & 7) >> i;
        const vi8 signs = 1 - (vi8)((label & 1) << 1 | (label & 2) << 8);
        const vi8 pairs = vi8_lookup(values, (vi8)first + (int8_t)i);
        costs +=
            vi8_pair_sums(vi8_sign(pairs, i + 1 < outputs ? signs : signs & (vi8)vi16_splat(0xff)));
    }
    return costs;
}

SIMD_INLINE void fill_costs(const int8_t *soft, size_t steps, int outputs, conv_step_costs *costs)
{
    UNROLL_BY(4)
    for (size_t t = 0; t < steps; t += 2)
        vi16_store(costs + t, costs_of_two_steps(soft + t * (size_t)outputs, outputs));
}

static conv_signal prepare(const conv_trellis *trellis, const int8_t *soft, conv_step_costs *costs)
{
    if (trellis->outputs == 2)
        fill_costs(soft, trellis->steps, 2, costs);
    else if (trellis->outputs == 3)
        fill_costs(soft, trellis->steps, 3, costs);
    else
        fill_costs(soft, trellis->steps, 4, costs);
    const census totals =
        census_of(soft, ceil_div(trellis->steps * trellis->outputs, VECTOR_BYTES));
    return (conv_signal){(int32_t)vu64_total(totals.magnitude), vu64_total(totals.nonzero)};
}

SIMD_INLINE conv_least find_least(const int16_t *values, unsigned states)
{
    vi16 lowest = without_idle_lanes(vi16_load(values), states);
    for (size_t s = CONV_LANES; s < states; s += CONV_LANES)
        lowest = vi16_min(lowest, vi16_load(values + s));
    const int16_t value = least_lane(lowest);
    /* The first and the last state that hold it, without a branch. */
    vi16 first = vi16_splat(-1), last = first;
    for (size_t s = 0; s < states; s += CONV_LANES) {
        const vi16 here = without_idle_lanes(vi16_load(values + s), states);
        const vi16 other = ~vi16_eq(here, vi16_splat(value)),
                   state = vi16_lane_numbers() + (int16_t)s;
        first = vi16_minu(first, state | other);
        last = vi16_minu(last, ~state | other);
    }
    const uint16_t state = vi16_leastu(first);
    return (conv_least){value, state, state + vi16_leastu(last) == UINT16_MAX};
}

static conv_least least(const int16_t *values, unsigned states)
{
    return states == CONV_TUNED_STATES ? find_least(values, CONV_TUNED_STATES)
                                       : find_least(values, states);
}

static void step_any(const conv_trellis *trellis, const conv_step_costs *step,
                     const state_metrics *before, state_metrics *after, int16_t *deltas)
{
    const size_t half = trellis->states / 2;
    for (size_t j = 0; j < half; j += CONV_LANES) {
        vi16 via[BUTTERFLY_BRANCHES];
        extend(trellis, step, before, j, via);
        vi16_store(deltas + j, minus(via[HIGH_TO_EVEN], via[LOW_TO_EVEN]));
        vi16_store(deltas + half + j, minus(via[HIGH_TO_ODD], via[LOW_TO_ODD]));
        store_interleaved(after->of + 2 * j, vi16_min(via[LOW_TO_EVEN], via[HIGH_TO_EVEN]),
                          vi16_min(via[LOW_TO_ODD], via[HIGH_TO_ODD]));
    }
}

static void run_any(const conv_trellis *trellis, size_t steps, conv_pass *pass)
{
    const size_t states = trellis->states;
    state_metrics metrics[2];
    for (size_t s = 0; s < size_max(states, 2 * CONV_LANES); s += CONV_LANES)
        vi16_store(metrics[0].of + s, start_metrics(pass->start, vi16_lane_numbers() + (int16_t)s));
    pass->offset = 0;
    for (size_t t = 0; t < steps; t++) {
        state_metrics *after = &metrics[(t + 1) % 2];
        step_any(trellis, pass->costs + t, &metrics[t % 2], after, pass->deltas + t * states);
        if ((t + 1) % CONV_STRETCH == 0 || t + 1 == steps)
            pass->offset += renormalise(after, trellis->states);
    }
    for (size_t s = 0; s < states; s += CONV_LANES)
        vi16_store(pass->ends + s, vi16_load(metrics[steps % 2].of + s));
}

static void run(const conv_trellis *trellis, size_t steps, conv_pass *passes, size_t count)
{
    if (trellis->tuned)
        trellis->tuned->run(trellis, steps, passes, count);
    for (size_t f = 0; !trellis->tuned && f < count; f++)
        run_any(trellis, steps, &passes[f]);
    for (size_t f = 0; f < count; f++)
        if (passes[f].start == CONV_ANY_STATE)
            passes[f].best = least(passes[f].ends, trellis->states);
}

SIMD_INLINE uint32_t decisions_of(const vi16 via[BUTTERFLY_BRANCHES])
{
    return vi8_signs(vi8_select((vi8)vi16_splat(0xff),
                                (vi8)vi16_gt(via[LOW_TO_EVEN], via[HIGH_TO_EVEN]),
                                (vi8)vi16_gt(via[LOW_TO_ODD], via[HIGH_TO_ODD])));
}

static void decide(const conv_trellis *trellis, const conv_step_costs *costs, size_t steps,
                   int16_t *metrics, uint64_t *decisions)
{
    const conv_layout layout = trellis->natural;
    vi16 held[TUNED_VECTORS], via[TUNED_VECTORS / 2][BUTTERFLY_BRANCHES];
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        held[v] = vi16_load(metrics + v * CONV_LANES);
    for (size_t t = 0; t < steps; renormalise_tuned(held))
        for (const size_t end = size_min(t + CONV_STRETCH, steps); t < end; t++) {
            extend_tuned(&layout, false, costs + t, held, via);
            select_in_order(via, held);
            decisions[t] = decisions_of(via[0]) | (uint64_t)decisions_of(via[1]) << 32;
        }
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        vi16_store(metrics + v * CONV_LANES, held[v]);
}

const viterbi_kernels KERNEL(viterbi_ops) = {prepare, run, least, decide};
