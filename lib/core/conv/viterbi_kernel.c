/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Viterbi with the states in int16 lanes. The 64 states of an antipodal K=7 code stay in four
 * registers; other codes go through memory.
 *
 * A branch costs at most 4 x 127 = 508 either way, so reachable states differ by at most
 * 8 x 1016 = 8128. A start that is ruled out begins at CONV_BARRED, above that, and has lost
 * everywhere after `memory` steps. STRETCH steps between renormalisations keep 8192 + 48 x 508
 * below 32768. Nothing saturates, so every cost and delta is exact. */
#include "base/sizes.h"
#include "conv/butterfly.h"
#include "conv/viterbi.h"

#define STRETCH 48
#define FETCH_AHEAD 16 /* steps */
#define CACHE_LINE 64
#define TUNED_MEMORY 6
#define TUNED_STATES (1 << TUNED_MEMORY)
#define TUNED_VECTORS (TUNED_STATES / CONV_LANES)

_Static_assert(CONV_MAX_PAYLOAD + 40 < 1 << CONV_DETOUR_STEP_BITS, "a detour holds any step");

/* The tables of two steps, one in each half. */
SIMD_INLINE vi16 costs_of_two_steps(const int8_t *soft, int outputs)
{
    const vi8 values = vi8_load_twice(soft);
    const vi16 first = (lane_numbers() >> 3) * (int16_t)outputs;
    vi16 costs = {0};
    UNROLL
    for (int i = 0; i < outputs; i++) {
        const vi16 value = (vi16)vi8_lookup(values, (vi8)((first + (int16_t)i) << 8)) >> 8;
        costs += vi16_sign(value, 1 - 2 * ((lane_numbers() & 7) >> i & 1));
    }
    return costs;
}

SIMD_INLINE void fill_costs(const int8_t *soft, size_t steps, int outputs, conv_step_costs *costs)
{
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
    vu64 sum = {0}, known = {0};
    for (size_t i = 0; i < trellis->steps * trellis->outputs; i += VECTOR_BYTES) {
        const vi8 magnitude = vi8_abs(vi8_load(soft + i));
        sum += vi8_sumsu(magnitude);
        known += vi8_sumsu(vi8_minu(magnitude, vi8_splat(1)));
    }
    return (conv_signal){(int32_t)vu64_total(sum), vu64_total(known)};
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
        const vi16 other = ~vi16_eq(here, vi16_splat(value)), state = lane_numbers() + (int16_t)s;
        first = vi16_minu(first, state | other);
        last = vi16_minu(last, ~state | other);
    }
    const uint16_t state = vi16_leastu(first);
    return (conv_least){value, state, state + vi16_leastu(last) == UINT16_MAX};
}

static conv_least least(const int16_t *values, unsigned states)
{
    return states == TUNED_STATES ? find_least(values, TUNED_STATES) : find_least(values, states);
}

SIMD_INLINE vi16 start_metrics(int start, size_t first_state)
{
    const vi16 allowed = vi16_eq(lane_numbers() + (int16_t)first_state, vi16_splat((int16_t)start));
    return ~allowed & vi16_splat(start == CONV_ANY_STATE ? 0 : CONV_BARRED);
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
        vi16_store(metrics[0].of + s, start_metrics(pass->start, s));
    pass->offset = 0;
    for (size_t t = 0; t < steps; t++) {
        state_metrics *after = &metrics[(t + 1) % 2];
        step_any(trellis, pass->costs + t, &metrics[t % 2], after, pass->deltas + t * states);
        if ((t + 1) % STRETCH == 0 || t + 1 == steps)
            pass->offset += renormalise(after, trellis->states);
    }
    for (size_t s = 0; s < states; s += CONV_LANES)
        vi16_store(pass->ends + s, vi16_load(metrics[steps % 2].of + s));
}

SIMD_INLINE void step_tuned(const conv_trellis *trellis, const conv_step_costs *step,
                            vi16 metrics[TUNED_VECTORS], int16_t *deltas)
{
    const vi16 before[TUNED_VECTORS] = {metrics[0], metrics[1], metrics[2], metrics[3]};
    const vi16 costs[2] = {branch_cost(step, &trellis->lookup[0][LOW_TO_EVEN]),
                           branch_cost(step, &trellis->lookup[1][LOW_TO_EVEN])};
    UNROLL
    for (size_t v = 0; v < 2; v++) {
        const vi16 low_to_even = before[v] + costs[v], high_to_even = before[v + 2] - costs[v];
        const vi16 low_to_odd = before[v] - costs[v], high_to_odd = before[v + 2] + costs[v];
        interleave(vi16_min(low_to_even, high_to_even), vi16_min(low_to_odd, high_to_odd),
                   metrics + 2 * v);
        vi16_store(deltas + v * CONV_LANES, high_to_even - low_to_even);
        vi16_store(deltas + (v + 2) * CONV_LANES, high_to_odd - low_to_odd);
    }
}

SIMD_INLINE int16_t renormalise_tuned(vi16 metrics[TUNED_VECTORS])
{
    const int16_t offset = metrics[0][0];
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        metrics[v] -= offset;
    return offset;
}

SIMD_INLINE void run_tuned(const conv_trellis *trellis, size_t steps, conv_pass *passes,
                           size_t count)
{
    vi16 metrics[CONV_BATCH][TUNED_VECTORS];
    conv_pass own[CONV_BATCH]; /* which the stores of deltas cannot alias */
    UNROLL
    for (size_t f = 0; f < count; f++) {
        own[f] = (conv_pass){.costs = passes[f].costs, .deltas = passes[f].deltas};
        UNROLL
        for (size_t v = 0; v < TUNED_VECTORS; v++)
            metrics[f][v] = start_metrics(passes[f].start, v * CONV_LANES);
    }
    for (size_t t = 0; t < steps;) {
        for (const size_t end = size_min(t + STRETCH, steps); t < end; t++) {
            UNROLL
            for (size_t f = 0; f < count; f++)
                step_tuned(trellis, own[f].costs + t, metrics[f], own[f].deltas + t * TUNED_STATES);
        }
        UNROLL
        for (size_t f = 0; f < count; f++)
            own[f].offset += renormalise_tuned(metrics[f]);
    }
    UNROLL
    for (size_t f = 0; f < count; f++) {
        passes[f].offset = own[f].offset;
        UNROLL
        for (size_t v = 0; v < TUNED_VECTORS; v++)
            vi16_store(passes[f].ends + v * CONV_LANES, metrics[f][v]);
    }
}

static void run(const conv_trellis *trellis, size_t steps, conv_pass *passes, size_t count)
{
    if (trellis->memory != TUNED_MEMORY || !trellis->antipodal)
        for (size_t f = 0; f < count; f++)
            run_any(trellis, steps, &passes[f]);
    else if (count == 1)
        run_tuned(trellis, steps, passes, 1);
    else
        run_tuned(trellis, steps, passes, CONV_BATCH);
    for (size_t f = 0; f < count; f++)
        if (passes[f].start == CONV_ANY_STATE)
            passes[f].best = least(passes[f].ends, trellis->states);
}

SIMD_INLINE void step_deciding(const vi8 lookups[2], const vi16 signs[2],
                               const conv_step_costs *step, vi16 metrics[TUNED_VECTORS],
                               uint64_t *decisions)
{
    const vi16 before[TUNED_VECTORS] = {metrics[0], metrics[1], metrics[2], metrics[3]};
    uint32_t halves[2];
    UNROLL
    for (size_t v = 0; v < 2; v++) {
        const vi16 cost = vi16_sign((vi16)vi8_lookup(vi8_load_twice(step), lookups[v]), signs[v]);
        const vi16 low_to_even = before[v] + cost, high_to_even = before[v + 2] - cost;
        const vi16 low_to_odd = before[v] - cost, high_to_odd = before[v + 2] + cost;
        interleave(vi16_min(low_to_even, high_to_even), vi16_min(low_to_odd, high_to_odd),
                   metrics + 2 * v);
        halves[v] =
            vi8_signs(vi8_select((vi8)vi16_splat(0xff), (vi8)vi16_gt(low_to_even, high_to_even),
                                 (vi8)vi16_gt(low_to_odd, high_to_odd)));
    }
    *decisions = halves[0] | (uint64_t)halves[1] << 32;
}

static void decide(const conv_trellis *trellis, const conv_step_costs *costs, size_t steps,
                   int16_t *metrics, uint64_t *decisions)
{
    const conv_branch_lookup *first = trellis->lookup[0], *second = trellis->lookup[1];
    const vi8 lookups[2] = {vi8_load(first->bytes), vi8_load(second->bytes)};
    const vi16 signs[2] = {vi16_load(first->sign), vi16_load(second->sign)};
    vi16 held[TUNED_VECTORS];
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        held[v] = vi16_load(metrics + v * CONV_LANES);
    for (size_t t = 0; t < steps; renormalise_tuned(held))
        for (const size_t end = size_min(t + STRETCH, steps); t < end; t++)
            step_deciding(lookups, signs, costs + t, held, decisions + t);
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        vi16_store(metrics + v * CONV_LANES, held[v]);
}

typedef struct {
    const int16_t *deltas;
    size_t place; /* of the state, whose newest bit is thus the highest */
    uint64_t bits;
    conv_detour nearest;
} walker;

SIMD_INLINE void step_back(const conv_trellis *trellis, unsigned memory, walker *w, size_t t,
                           bool detours)
{
    const ptrdiff_t delta = (w->deltas + (t << memory))[w->place];
    const size_t to_high = (size_t)(delta >> 16) & ((size_t)1 << memory) / 4;
    w->bits = 2 * w->bits + (2 * w->place >> memory);
    w->place = trellis->low_place[w->place] | to_high;
    const conv_detour here = conv_detour_at(t, (int)delta);
    w->nearest = detours && here < w->nearest ? here : w->nearest;
}

/* The rows of a long frame have left the cache, and each load waits for the one before. */
SIMD_INLINE void fetch_ahead(const walker *w, unsigned memory, size_t t)
{
    const int16_t *row = w->deltas + ((t - FETCH_AHEAD) << memory);
    for (size_t place = 0; place < (size_t)1 << memory; place += CACHE_LINE / sizeof *row)
        __builtin_prefetch(row + place);
}

SIMD_INLINE void walk_back(const conv_trellis *trellis, unsigned memory, walker *walkers,
                           size_t count, size_t from, size_t to, bool detours, bool far)
{
    for (size_t t = from; t-- > to;) {
        UNROLL
        for (size_t f = 0; f < count; f++) {
            if (far)
                fetch_ahead(&walkers[f], memory, t);
            step_back(trellis, memory, &walkers[f], t, detours);
        }
    }
}

SIMD_INLINE void trace_with(const conv_trellis *trellis, unsigned memory, size_t step,
                            conv_trace *traces, size_t count)
{
    const size_t states = (size_t)1 << memory;
    walker walkers[CONV_BATCH];
    UNROLL
    for (size_t f = 0; f < count; f++)
        walkers[f] = (walker){traces[f].deltas, conv_place(traces[f].state, states),
                              traces[f].word[(step - 1) / 64] >> step % 64, CONV_NO_DETOUR};
    for (size_t first; (first = (step - 1) / 64 * 64) != 0; step = first) {
        walk_back(trellis, memory, walkers, count, step, first, true, true);
        UNROLL
        for (size_t f = 0; f < count; f++)
            traces[f].word[first / 64] = walkers[f].bits;
    }
    walk_back(trellis, memory, walkers, count, step, memory, true, false);
    walk_back(trellis, memory, walkers, count, memory, 0, false, false);
    UNROLL
    for (size_t f = 0; f < count; f++) {
        traces[f].word[0] = walkers[f].bits;
        traces[f].state = (unsigned)(walkers[f].place * 2 % states + walkers[f].place * 2 / states);
        traces[f].nearest = walkers[f].nearest;
    }
}

static void trace(const conv_trellis *trellis, size_t step, conv_trace *traces, size_t count)
{
    if (trellis->memory != TUNED_MEMORY)
        for (size_t f = 0; f < count; f++)
            trace_with(trellis, trellis->memory, step, &traces[f], 1);
    else if (count == 1)
        trace_with(trellis, TUNED_MEMORY, step, traces, 1);
    else
        trace_with(trellis, TUNED_MEMORY, step, traces, CONV_BATCH);
}

const viterbi_kernels KERNEL(viterbi_ops) = {prepare, run, trace, least, decide};
