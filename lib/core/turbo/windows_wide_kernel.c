/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Max-log-MAP in int16, a window to a lane and a vector to a state.
 *
 * A branch gains the input's value if its input is 1 and the parity's if its parity is, so one in
 * four adds nothing. Values are within 127 and extrinsic ones within 896, so a step moves a metric
 * by at most 1150. States then lie within 4096 + 3 x 1150 of state 0, which is brought back to 0
 * every 4 steps, and neither the sum of a forward and a backward metric nor a warm-up can overflow.
 */
#include "simd/simd.h"
#include "turbo/windows.h"

#define EXTRINSIC_LIMIT 896
#define DAMPING 24576 /* 3/4, which makes up for most of what max-log loses */
#define STRIDE 4
#define BLOCKS (VECTOR_BYTES / 2 / TURBO_LANES)

#define EACH_STATE                                                                                 \
    UNROLL                                                                                         \
    for (unsigned s = 0; s < TURBO_STATES; s++)

typedef struct {
    vi16 input, parity, both;
} step;

SIMD_INLINE step step_of(vi16 input, vi16 parity) { return (step){input, parity, input + parity}; }

SIMD_INLINE vi16 along(vi16 metric, step g, unsigned state, unsigned cell)
{
    if (turbo_input(state, cell))
        return metric + (turbo_parity(state, cell) ? g.both : g.input);
    return turbo_parity(state, cell) ? metric + g.parity : metric;
}

SIMD_INLINE void normalise(vi16 *metrics)
{
    const vi16 first = metrics[0];
    EACH_STATE metrics[s] -= first;
}

SIMD_INLINE void go_forward(vi16 *metrics, step g)
{
    vi16 next[TURBO_STATES];
    EACH_STATE next[s] = vi16_max(along(metrics[s / 2], g, s / 2, s % 2),
                                  along(metrics[s / 2 + 4], g, s / 2 + 4, s % 2));
    EACH_STATE metrics[s] = next[s];
}

/* Returns the step's belief, if there are `forward` metrics. */
SIMD_INLINE vi16 go_back(vi16 *metrics, step g, const vi16 *forward)
{
    vi16 next[TURBO_STATES], best[2] = {{0}, {0}};
    EACH_STATE
    {
        const unsigned one = !turbo_input(s, 0); /* the cell that an input of 1 gives */
        const vi16 via[2] = {along(metrics[turbo_next(s, !one)], g, s, !one),
                             along(metrics[turbo_next(s, one)], g, s, one)};
        next[s] = vi16_max(via[0], via[1]);
        if (forward) {
            const vi16 before = vi16_load(forward + s);
            best[0] = s ? vi16_max(best[0], before + via[0]) : before + via[0];
            best[1] = s ? vi16_max(best[1], before + via[1]) : before + via[1];
        }
    }
    EACH_STATE metrics[s] = next[s];
    return best[1] - best[0];
}

SIMD_INLINE vi16 shuffle(vi16 v, const turbo_shuffle *order)
{
    const vi8 places = vi8_load_32(order);
    return (vi16)(vi8_lookup((vi8)v, places) |
                  vi8_lookup(vi8_swap_halves((vi8)v), places ^ vi8_splat(INT8_MIN)));
}

SIMD_INLINE vi16 row_of(const int8_t *values, size_t j)
{
    return vi16_load_int8(values + BLOCKS * TURBO_LANES * j);
}

/* Hands each window's metrics to the next window, or to the one before. */
SIMD_INLINE void hand_forward(turbo_edges *e, vi16 *metrics)
{
    normalise(metrics);
    EACH_STATE
    {
        vi16_store((char *)&e->forward[s] + 2 * sizeof(int16_t), metrics[s]);
        for (size_t block = 0; block < BLOCKS; block++)
            e->forward[s].lane[block * TURBO_LANES] = s ? TURBO_BARRED : 0;
    }
}

SIMD_INLINE void hand_back(turbo_edges *e, size_t windows, vi16 *metrics)
{
    normalise(metrics);
    EACH_STATE
    {
        vi16_store(&e->backward[s], metrics[s]);
        for (size_t block = 0; block < BLOCKS; block++)
            e->backward[s].lane[block * TURBO_LANES + windows - 1] = e->closing[block][s];
    }
}

/* Windows would learn too slowly from their neighbours' last round, so each first runs the
 * ends of itself afresh for them. */
SIMD_INLINE void warm_up(const turbo_windows *w, const vi16 *inputs, const int8_t *parities,
                         turbo_edges *e)
{
    vi16 metrics[TURBO_STATES];
    EACH_STATE metrics[s] = vi16_load(&e->lead_in[0][BLOCKS * s]);
    for (size_t j = w->length - w->lead; j < w->length; j++)
        go_forward(metrics, step_of(vi16_load(inputs + j), row_of(parities, j)));
    hand_forward(e, metrics);
    EACH_STATE metrics[s] = vi16_load(&e->lead_in[1][BLOCKS * s]);
    for (size_t j = w->lead; j--;)
        go_back(metrics, step_of(vi16_load(inputs + j), row_of(parities, j)), NULL);
    hand_back(e, w->windows, metrics);
}

SIMD_INLINE void report(vi16 changed, vi16 tied, vi16 syndrome, turbo_round *rounds)
{
    UNROLL
    for (int block = 0; block < BLOCKS; block++) {
        const vu64 words = (vu64)syndrome;
        uint64_t folded =
            words[4 * block] ^ words[4 * block + 1] ^ words[4 * block + 2] ^ words[4 * block + 3];
        folded ^= folded >> 32;
        rounds[block] = (turbo_round){(uint32_t)(vi8_signs((vi8)changed) >> 32 * block),
                                      (uint32_t)(vi8_signs((vi8)tied) >> 32 * block),
                                      (uint16_t)(folded ^ folded >> 16)};
    }
}

SIMD_INLINE void run_as(turbo_windows *all, bool second, turbo_round *rounds)
{
    const turbo_windows w = *all; /* which the stores cannot alias */
    vi16 *passed = w.passed, *beliefs = w.beliefs, *mixed = w.mixed, *forward = w.forward;
    const vi16 *inputs = second ? mixed : passed;
    const int8_t *parities = w.values[1 + second];
    turbo_edges *e = &all->edges[second];
    for (size_t j = 0; second && j < w.length; j++)
        vi16_store(mixed + j, shuffle(vi16_load(passed + w.row_of[j]), w.to_second + j));
    if (w.lead)
        warm_up(&w, inputs, parities, e);

    vi16 metrics[TURBO_STATES];
    EACH_STATE metrics[s] = vi16_load(e->forward[s].lane);
    for (size_t j = 0; j < w.length; j++) {
        EACH_STATE vi16_store(forward + TURBO_STATES * j + s, metrics[s]);
        go_forward(metrics, step_of(vi16_load(inputs + j), row_of(parities, j)));
        if (j % STRIDE == STRIDE - 1)
            normalise(metrics);
    }
    hand_forward(e, metrics);
    if (w.lead)
        memcpy(e->lead_in[0], forward + TURBO_STATES * (w.length - w.lead),
               TURBO_STATES * sizeof *forward);

    vi16 changed = {0}, tied = {0}, syndrome = {0};
    EACH_STATE metrics[s] = vi16_load(e->backward[s].lane);
    for (size_t j = w.length; j--;) {
        const vi16 input = vi16_load(inputs + j);
        vi16 added =
            go_back(metrics, step_of(input, row_of(parities, j)), forward + TURBO_STATES * j) -
            input;
        if (j % STRIDE == 0)
            normalise(metrics);
        if (j == w.lead) {
            EACH_STATE vi16_store(&e->lead_in[1][BLOCKS * s], metrics[s]);
        }
        const size_t row = second ? w.row_of[j] : j;
        added = second ? shuffle(added, w.to_first + j) : added;
        const vi16 belief = vi16_load(passed + row) + added;
        added =
            vi16_min(vi16_max(vi16_scale(added, vi16_splat(DAMPING)), vi16_splat(-EXTRINSIC_LIMIT)),
                     vi16_splat(EXTRINSIC_LIMIT));
        vi16_store(passed + row, row_of(w.values[0], row) + added);
        const vi16 one = vi16_gt(belief, vi16_splat(0));
        changed |= one ^ vi16_load(beliefs + row);
        tied |= vi16_eq(belief, vi16_splat(0));
        syndrome ^= one & (vi16)vi8_load_32(w.syndromes + row);
        vi16_store(beliefs + row, one);
    }
    hand_back(e, w.windows, metrics);

    const vi16 live = (vi16)vi8_load_32(&w.live);
    report(changed & live, tied & live, syndrome, rounds);
}

static void run(turbo_windows *w, bool second, turbo_round *rounds)
{
    if (second)
        run_as(w, true, rounds);
    else
        run_as(w, false, rounds);
}

static void begin(turbo_windows *w)
{
    for (size_t j = 0; j < w->length; j++) {
        vi16_store((vi16 *)w->passed + j, row_of(w->values[0], j));
        vi16_store((vi16 *)w->beliefs + j, vi16_gt(row_of(w->values[0], j), vi16_splat(0)));
    }
    for (size_t i = 0; i < 2; i++) {
        vi16 metrics[TURBO_STATES] = {{0}};
        memset(w->edges[i].lead_in, 0, sizeof w->edges[i].lead_in);
        hand_forward(&w->edges[i], metrics);
        hand_back(&w->edges[i], w->windows, metrics);
    }
}

/* Eight rows at a time are shifted into one bit of a lane each, and spread out as bytes. A window's
 * last store runs over into the next, so the last rows go first. */
static void decide(const turbo_windows *w, size_t block, uint8_t *bits)
{
    for (size_t first = (w->length - 1) / 8 * 8; first < w->length; first -= 8) {
        vi16 gathered = {0};
        for (size_t j = first + 8; j-- > first;)
            gathered = gathered + gathered -
                       (j < w->length ? vi16_load((vi16 *)w->beliefs + j) : (vi16){0});
        for (size_t lane = 0; lane < w->windows; lane++) {
            const uint64_t spread =
                (uint64_t)gathered[block * TURBO_LANES + lane] * 0x0101010101010101 &
                0x8040201008040201;
            const uint64_t bytes = (spread + 0x7f7f7f7f7f7f7f7f) >> 7 & 0x0101010101010101;
            memcpy(bits + lane * w->length + first, &bytes, sizeof bytes);
        }
    }
}

const turbo_kernels KERNEL(turbo_ops) = {BLOCKS, begin, run, decide};
