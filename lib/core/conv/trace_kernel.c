/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Following a Viterbi survivor back. Each step waits for a load that the one before has chosen, so
 * several walks run side by side: those of a batch, or the parts of a long frame. */
#include "base/sizes.h"
#include "conv/butterfly.h"
#include "conv/viterbi.h"

#define FETCH_AHEAD 16 /* steps */
#define PARTS 4
#define HALF_ROW (CONV_TUNED_STATES / 2)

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
        walkers[f] = (walker){traces[f].pass->deltas, conv_place(traces[f].state, states),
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

/* A walk through a compact pass, at one of its steps. It leaves the deltas that it
 * meets in `path`; the sign of each is the input six steps earlier. */
typedef struct {
    const int16_t *row;
    const conv_step_costs *costs;
    int16_t *path;
} compact_walk;

SIMD_INLINE compact_walk moved_on(compact_walk w, ptrdiff_t steps)
{
    return (compact_walk){w.row + steps * HALF_ROW, w.costs + steps, w.path + steps};
}

SIMD_INLINE size_t spot_before(const conv_layout *layout, size_t spot, int delta)
{
    return 2 * (size_t)layout->butterfly_into[spot] + ((uint32_t)delta >> 31);
}

SIMD_INLINE size_t compact_step(const conv_layout *layout, compact_walk w, size_t spot)
{
    const int delta = conv_compact_delta(layout, w.row, w.costs, spot);
    spot = spot_before(layout, spot, delta);
    *w.path = (int16_t)delta;
    return spot;
}

/* Walks on from the true spot until it meets the walk that is there, or has replaced it down to
 * `first`. Returns the spot before that step, which for the old walk is `arrived`. */
static size_t mend(const conv_layout *layouts, compact_walk w, size_t end, size_t first,
                   size_t spot, size_t arrived)
{
    size_t old = 0;
    for (size_t t = end; t-- > first;) {
        if (spot == old)
            return arrived;
        old = spot_before(layouts + t % CONV_PHASES, old, w.path[t]);
        spot = compact_step(layouts + t % CONV_PHASES, moved_on(w, (ptrdiff_t)t), spot);
    }
    return spot;
}

/* All parts but the last start from state 0. Survivors soon merge, so little needs mending. */
static size_t walk_in_parts(const conv_layout *layouts, compact_walk w, size_t end, size_t spot)
{
    const size_t length = end / PARTS / CONV_PHASES * CONV_PHASES;
    size_t spots[PARTS] = {0};
    for (size_t t = end; t-- > PARTS * length;)
        spot = compact_step(layouts + t % CONV_PHASES, moved_on(w, (ptrdiff_t)t), spot);
    spots[PARTS - 1] = spot;
    for (size_t t = length; t; t -= CONV_PHASES) {
        compact_walk parts[PARTS];
        UNROLL
        for (size_t p = 0; p < PARTS; p++)
            parts[p] = moved_on(w, (ptrdiff_t)(p * length + t - CONV_PHASES));
        UNROLL
        for (int phase = CONV_PHASES - 1; phase >= 0; phase--) {
            UNROLL
            for (size_t p = 0; p < PARTS; p++)
                spots[p] = compact_step(layouts + phase, moved_on(parts[p], phase), spots[p]);
        }
    }
    spot = spots[PARTS - 1];
    UNROLL
    for (size_t p = PARTS - 1; p > 0; p--)
        spot = mend(layouts, w, p * length, (p - 1) * length, spot, spots[p - 1]);
    return spot;
}

SIMD_INLINE uint64_t signs_of_32(const int16_t *deltas)
{
    const vu64 packed = (vu64)vi16_pack(vi16_load(deltas), vi16_load(deltas + CONV_LANES));
    return vi8_signs((vi8)VECTOR_SHUFFLE(vu64, packed, packed, 0, 2, 1, 3));
}

static void read_word(const int16_t *path, size_t end, uint64_t *word)
{
    for (size_t i = 0; i < end; i += 64, word++) {
        const int16_t *deltas = path + CONV_TUNED_MEMORY + i;
        const uint64_t kept = end - i < 64 ? UINT64_MAX << (end - i) : 0;
        *word = (*word & kept) | ((signs_of_32(deltas) | signs_of_32(deltas + 32) << 32) & ~kept);
    }
}

/* The path is followed by a vector of deltas that are larger than any. */
static conv_detour find_nearest(const int16_t *path, size_t end)
{
    vi16 least = vi16_splat(INT16_MAX);
    for (size_t t = CONV_TUNED_MEMORY; t < end; t += CONV_LANES)
        least = vi16_min(least, vi16_abs(vi16_load(path + t)));
    least = vi16_splat(least_lane(least));
    for (size_t t = CONV_TUNED_MEMORY; t < end; t += CONV_LANES) {
        const uint32_t found = vi8_signs((vi8)vi16_eq(vi16_abs(vi16_load(path + t)), least));
        if (found)
            return conv_detour_at(t + (size_t)__builtin_ctz(found) / 2, least[0]);
    }
    return CONV_NO_DETOUR;
}

static void trace_compact(const conv_trellis *trellis, size_t end, conv_trace *trace)
{
    const conv_pass *pass = trace->pass;
    const compact_walk w = {pass->deltas, pass->costs, pass->deltas + trellis->steps * HALF_ROW};
    vi16_store(w.path + end, vi16_splat(INT16_MAX));
    for (size_t age = 0; age < CONV_TUNED_MEMORY; age++)
        w.path[end + CONV_TUNED_MEMORY - 1 - age] =
            trace->state >> age & 1 ? -INT16_MAX : INT16_MAX;
    const conv_layout *layouts = trellis->drifting;
    const size_t spot =
        walk_in_parts(layouts, w, end, layouts[end % CONV_PHASES].spot_of[trace->state]);
    trace->state = (unsigned)layouts->states[spot / 2 + spot % 2 * HALF_ROW];
    read_word(w.path, end, trace->word);
    trace->nearest = find_nearest(w.path, end);
}

static void trace(const conv_trellis *trellis, size_t step, conv_trace *traces, size_t count)
{
    if (traces->pass->compact)
        for (size_t f = 0; f < count; f++)
            trace_compact(trellis, step, &traces[f]);
    else if (trellis->memory != CONV_TUNED_MEMORY)
        for (size_t f = 0; f < count; f++)
            trace_with(trellis, trellis->memory, step, &traces[f], 1);
    else if (count == 1)
        trace_with(trellis, CONV_TUNED_MEMORY, step, traces, 1);
    else
        trace_with(trellis, CONV_TUNED_MEMORY, step, traces, CONV_BATCH);
}

const trace_kernels KERNEL(trace_ops) = {trace};
