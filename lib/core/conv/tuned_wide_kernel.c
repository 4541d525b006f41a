/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Viterbi recursion of a tuned trellis. viterbi_kernel.c has the ranges.
 *
 * Putting the states back in order after each step crosses the halves of 32-byte vectors, which is
 * slow. A compact pass lets the order drift instead: four steps in five zip within the halves, and
 * the fifth moves whole halves. Each step still finds the oldest bit between the first two vectors
 * and the last two. */
#include "base/sizes.h"
#include "conv/tuned.h"

#define HALF (TUNED_VECTORS / 2)
#define COMPACT_STRETCH (CONV_STRETCH / CONV_PHASES * CONV_PHASES)
#define STRANDS (8 / TUNED_VECTORS)
#define RUN_UP (24 * CONV_PHASES)

#define EACH_STRAND(step)                                                                          \
    UNROLL                                                                                         \
    for (size_t s = 0; s < count; s++)                                                             \
        (step);

SIMD_INLINE void drift(size_t phase, size_t v, vi16 even, vi16 odd, vi16 metrics[TUNED_VECTORS])
{
#if VECTOR_BYTES == 32
    if (phase + 1 < CONV_PHASES) {
        metrics[2 * v] = vi16_zip_low(even, odd);
        metrics[2 * v + 1] = vi16_zip_high(even, odd);
    } else {
        metrics[v] = (vi16)VECTOR_SHUFFLE(vu64, (vu64)even, (vu64)odd, 0, 1, 4, 5);
        metrics[v + HALF] = (vi16)VECTOR_SHUFFLE(vu64, (vu64)even, (vu64)odd, 2, 3, 6, 7);
    }
#else
    (void)phase;
    vi16_interleave(even, odd, metrics + 2 * v);
#endif
}

/* The same moves, made on the states' numbers. Any wrong start is gone after six steps. */
static void find_orders(conv_layout layouts[CONV_PHASES])
{
    vi16 states[TUNED_VECTORS] = {{0}};
    for (size_t t = 0; t < 3 * CONV_PHASES; t++) {
        const int16_t *before = memcpy(layouts[t % CONV_PHASES].states, states, sizeof states);
        for (size_t v = 0; v < HALF; v++) {
            const vi16 even = vi16_load(before + v * STATE_LANES) * 2 & (CONV_TUNED_STATES - 1);
            drift(t % CONV_PHASES, v, even, even + 1, states);
        }
    }
}

SIMD_INLINE void start(const conv_layout *layout, const conv_pass *pass, vi16 *metrics)
{
    UNROLL
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        metrics[v] = start_metrics(pass->start, vi16_load(layout->states + v * STATE_LANES));
}

SIMD_INLINE void step_compact(const conv_trellis *trellis, size_t phase, const conv_pass *pass,
                              size_t t, vi16 *metrics)
{
    int16_t *row = pass->deltas + t * (CONV_TUNED_STATES / 2);
    vi16 via[HALF][BUTTERFLY_BRANCHES];
    extend_tuned(&trellis->drifting[phase], false, pass->costs + t, metrics, via);
    UNROLL
    for (size_t v = 0; v < HALF; v++)
        vi16_store(row + v * STATE_LANES, metrics[v + HALF] - metrics[v]);
    UNROLL
    for (size_t v = 0; v < HALF; v++)
        drift(phase, v, best_into_even(via[v]), best_into_odd(via[v]), metrics);
}

/* One stretch of a compact pass. Its metrics are kept renormalised. */
typedef struct {
    vi16 metrics[TUNED_VECTORS];
    int32_t offset;
} strand;

/* Moves strands that lie `pitch` steps apart on by `steps`, which are whole rounds of phases. */
SIMD_INLINE void advance(const conv_trellis *trellis, const conv_pass *pass, size_t first,
                         size_t steps, size_t pitch, strand *strands, size_t count)
{
    const conv_pass own = {.costs = pass->costs + first,
                           .deltas = pass->deltas + first * (CONV_TUNED_STATES / 2)};
    vi16 metrics[STRANDS][TUNED_VECTORS];
    EACH_STRAND(memcpy(metrics[s], strands[s].metrics, sizeof *metrics))
    for (size_t t = 0; t < steps;) {
        for (const size_t end = size_min(t + COMPACT_STRETCH, steps); t < end; t += CONV_PHASES) {
            UNROLL
            for (size_t phase = 0; phase < CONV_PHASES; phase++) {
                EACH_STRAND(step_compact(trellis, phase, &own, s * pitch + t + phase, metrics[s]))
            }
        }
        EACH_STRAND(strands[s].offset += renormalise_tuned(metrics[s]))
    }
    EACH_STRAND(memcpy(strands[s].metrics, metrics[s], sizeof *metrics))
}

static void advance_one(const conv_trellis *trellis, const conv_pass *pass, size_t first,
                        size_t steps, strand *one)
{
    advance(trellis, pass, first, steps, 0, one, 1);
}

static void advance_all(const conv_trellis *trellis, const conv_pass *pass, size_t first,
                        size_t steps, size_t pitch, strand *strands)
{
    advance(trellis, pass, first, steps, pitch, strands, STRANDS);
}

static bool have_merged(const strand *a, const strand *b)
{
    lane_bits same = ALL_LANES;
    for (size_t v = 0; v < TUNED_VECTORS; v++)
        same &= vi8_signs((vi8)vi16_eq(a->metrics[v], b->metrics[v]));
    return same == ALL_LANES;
}

/* Each step waits for the one before, so a long frame is run as several strands at once. The later
 * ones start from no knowledge, RUN_UP steps early. One whose metrics have by then become those of
 * the strand before it is exact from there on; any other is run again. Returns the steps done. */
static size_t run_in_strands(const conv_trellis *trellis, size_t steps, const conv_pass *pass,
                             strand *exact)
{
    const size_t pitch = (steps - RUN_UP) / STRANDS / CONV_PHASES * CONV_PHASES;
    strand strands[STRANDS] = {*exact}, entered[STRANDS];
    advance_all(trellis, pass, 0, RUN_UP, pitch, strands);
    memcpy(entered, strands, sizeof entered);
    advance_all(trellis, pass, RUN_UP, pitch, pitch, strands);
    *exact = strands[0];
    for (size_t s = 1; s < STRANDS; s++) {
        if (have_merged(exact, &entered[s])) {
            strands[s].offset += exact->offset - entered[s].offset;
            *exact = strands[s];
        } else {
            advance_one(trellis, pass, RUN_UP + s * pitch, pitch, exact);
        }
    }
    return RUN_UP + STRANDS * pitch;
}

static void run_compact(const conv_trellis *trellis, size_t steps, conv_pass *pass)
{
    strand all = {.offset = 0};
    vi16 *metrics = all.metrics;
    start(trellis->drifting, pass, metrics);
    const size_t done =
        STRANDS * steps >= 8 * RUN_UP ? run_in_strands(trellis, steps, pass, &all) : 0;
    const size_t rounds = steps - steps % CONV_PHASES;
    advance_one(trellis, pass, done, rounds - done, &all);
    for (size_t t = rounds; t < steps; t++)
        step_compact(trellis, t % CONV_PHASES, pass, t, metrics);
    pass->offset = all.offset + renormalise_tuned(metrics);
    int16_t ends[CONV_TUNED_STATES];
    memcpy(ends, metrics, sizeof ends);
    for (size_t i = 0; i < CONV_TUNED_STATES; i++)
        pass->ends[trellis->drifting[steps % CONV_PHASES].states[i]] = ends[i];
}

SIMD_INLINE void step_whole(const conv_layout *layout, bool signs, const conv_pass *pass, size_t t,
                            vi16 *metrics)
{
    int16_t *row = pass->deltas + t * CONV_TUNED_STATES;
    vi16 via[HALF][BUTTERFLY_BRANCHES];
    extend_tuned(layout, signs, pass->costs + t, metrics, via);
    select_in_order(via, metrics);
    UNROLL
    for (size_t v = 0; v < HALF; v++) {
        vi16_store(row + v * STATE_LANES, via[v][HIGH_TO_EVEN] - via[v][LOW_TO_EVEN]);
        vi16_store(row + (v + HALF) * STATE_LANES, via[v][HIGH_TO_ODD] - via[v][LOW_TO_ODD]);
    }
}

SIMD_INLINE void run_whole(const conv_layout *layout, bool signs, size_t steps, conv_pass *passes,
                           size_t count)
{
    vi16 metrics[CONV_BATCH][TUNED_VECTORS];
    conv_pass own[CONV_BATCH]; /* which the stores of deltas cannot alias */
    UNROLL
    for (size_t f = 0; f < count; f++) {
        own[f] = (conv_pass){.costs = passes[f].costs, .deltas = passes[f].deltas};
        start(layout, &passes[f], metrics[f]);
    }
    for (size_t t = 0; t < steps;) {
        for (const size_t end = size_min(t + CONV_STRETCH, steps); t < end; t++) {
            UNROLL
            for (size_t f = 0; f < count; f++)
                step_whole(layout, signs, &own[f], t, metrics[f]);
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
            vi16_store(passes[f].ends + v * STATE_LANES, metrics[f][v]);
    }
}

static void run(const conv_trellis *trellis, size_t steps, conv_pass *passes, size_t count)
{
    const bool signs = trellis->outputs == CONV_MAX_OUTPUTS;
    if (count == CONV_BATCH && !passes->compact && !signs) {
        run_whole(&trellis->natural, false, steps, passes, CONV_BATCH);
        return;
    }
    for (conv_pass *pass = passes; pass < passes + count; pass++)
        if (pass->compact)
            run_compact(trellis, steps, pass);
        else if (signs)
            run_whole(&trellis->natural, true, steps, pass, 1);
        else
            run_whole(&trellis->natural, false, steps, pass, 1);
}

const conv_tuned_kernels KERNEL(conv_tuned_ops) = {find_orders, run};
