/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered decoding with a frame in each lane, which gives what that frame's own decoder would. */
#include "ldpc/check.h"
#include "ldpc/lanes.h"
#include "simd/transpose.h"

#define ENTERING (VECTOR_BYTES / 4) /* frames, of which about so many finish in an iteration */
#define PER_TILE (TILE / ENTERING)

/* `orders` picks the lanes' values from a tile, for each of the columns in it. */
SIMD_INLINE void enter_columns(const int8_t *const *frames, size_t first, const vi8 *orders,
                               vi8 *posteriors)
{
    vi8 rows[ENTERING], tiles[ENTERING];
    UNROLL
    for (size_t f = 0; f < ENTERING; f++)
        rows[f] = vi8_load(frames[f] + first);
    transpose_tiles(rows, ENTERING);
    UNROLL
    for (size_t f = 0; f < ENTERING; f++)
        tiles[f] = rows[f];
    UNROLL_BY(1)
    for (size_t part = 0; part < VECTOR_BYTES; part += TILE) {
        UNROLL
        for (size_t i = 0; i < TILE; i++) {
            const vi8 tile = vi8_load_twice((const int8_t *)(tiles + i / PER_TILE) + part);
            vi8 *column = posteriors + first + part + i;
            *column = vi8_select(orders[0], *column, vi8_lookup(tile, orders[i % PER_TILE]));
        }
    }
}

static uint64_t enter(const lane_plan *p, uint64_t lanes, const int8_t *const *frame_of_lane)
{
    const int8_t *frames[ENTERING], *any = frame_of_lane[__builtin_ctzll(lanes)];
    int8_t order[VECTOR_BYTES];
    memset(order, INT8_MIN, sizeof order);
    for (int f = 0; f < ENTERING; f++, lanes &= lanes - 1) {
        frames[f] = lanes ? frame_of_lane[__builtin_ctzll(lanes)] : any;
        if (lanes)
            order[__builtin_ctzll(lanes)] = (int8_t)f;
    }
    const vi8 orders[2] = {vi8_load(order), vi8_load(order) + ENTERING};
    vi8 *posteriors = (vi8 *)p->posteriors;
    for (size_t first = 0, n = p->n; first < n; first += VECTOR_BYTES)
        enter_columns(frames, first, orders, posteriors);
    return lanes;
}

typedef struct {
    const uint32_t *edges;
    vi8 *messages;
    int8_t *posteriors;
    lane_mask kept; /* the lanes whose old messages count */
} cursor;

SIMD_INLINE void update_run(const check_constants *k, check_rule rule, cursor *at, lane_run run,
                            size_t fixed)
{
    const size_t degree = fixed ? fixed : run.degree;
    const bool cyclic = rule == CHECK_MIN_SUM;
    uint32_t own[MOST_HELD];
    for (size_t e = 0; e < fixed; e++)
        own[e] = at->edges[e];
    const uint32_t *edges = cyclic && fixed ? own : at->edges;
    int8_t *posteriors = at->posteriors;
    for (size_t left = run.rows; left; left--, at->messages += degree) {
        vi8 held[MOST_HELD], *values = fixed ? held : at->messages;
        check c = check_start(k, degree, posteriors, cyclic ? run.leaf : -1);
        EACH_EDGE(values[e] = check_take(
                      k, rule, &c,
                      vi8_subs_in(at->kept, vi8_load(posteriors + edges[e]), at->messages[e])))
        const check_replies r = check_reply(k, rule, c);
        EACH_EDGE(check_answer(k, r, values[e], degree, at->messages + e, posteriors + edges[e]))
        posteriors += cyclic ? VECTOR_BYTES : 0;
        edges += cyclic ? 0 : degree;
    }
    at->edges += cyclic ? degree : run.rows * degree;
}

SIMD_INLINE void iterate_by(const lane_plan *p, uint64_t entered, check_rule rule)
{
    const check_constants k = constants_for(rule);
    cursor at = {p->edges, (vi8 *)p->messages, p->posteriors, mask_of((lane_bits)~entered)};
    for (const lane_run *run = p->runs, *end = run + p->run_count; run < end; run++)
        BY_DEGREE(HELD_DEGREES, run->degree, update_run, &k, rule, &at, *run)
}

static void iterate(const lane_plan *p, uint64_t entered)
{
    if (p->rule == CHECK_MIN_SUM)
        iterate_by(p, entered, CHECK_MIN_SUM);
    else
        iterate_by(p, entered, CHECK_BOX_PLUS);
}

/* Rows with a leaf are a quasi-cyclic matrix's, and the others here are not. */
SIMD_INLINE void test_run(const int8_t *posteriors, const uint32_t *edges, lane_run run, bool leaf,
                          vi8 *failed, size_t fixed)
{
    const size_t degree = fixed ? fixed : run.degree;
    for (size_t left = run.rows; left; left--) {
        check_test t = test_start(degree, leaf);
        EACH_EDGE(test_take(&t, *(const vi8 *)(posteriors + edges[e])))
        *failed |= test_failures(t, leaf, posteriors + (leaf ? run.leaf : 0));
        posteriors += leaf ? VECTOR_BYTES : 0;
        edges += leaf ? 0 : degree;
    }
}

SIMD_INLINE uint64_t holding_in_runs(const lane_plan *p, uint64_t lanes, bool leaves)
{
    const uint32_t *edges = p->edges;
    for (const lane_run *run = p->runs; lanes && run < p->runs + p->run_count; run++) {
        vi8 failed = {0};
        if ((run->leaf >= 0) == leaves)
            BY_DEGREE(LIGHT_DEGREES, run->degree, test_run, p->posteriors, edges, *run, leaves,
                      &failed)
        lanes &= ~(uint64_t)vi8_signs(failed);
        edges += leaves ? run->degree : run->rows * run->degree;
    }
    return lanes;
}

SIMD_INLINE void test_turns(const uint8_t *rings, size_t bytes, const uint32_t *turns,
                            size_t degree, vi8 last, vi8 *failed, size_t fixed)
{
    for (size_t i = 0; i < bytes; i += VECTOR_BYTES) {
        vi8 parity = {0};
        EACH_EDGE(parity ^= vi8_load(rings + i + turns[e]))
        *failed |= i + VECTOR_BYTES < bytes ? parity : parity & last;
    }
}

static uint64_t holding_in_rings(const lane_plan *p, uint64_t lanes)
{
    const size_t bytes = p->z * sizeof(lane_bits);
    const uint8_t *block = p->ones, *end = block + p->core_bits * sizeof(lane_bits);
    for (uint8_t *ring = p->rings; block < end; block += bytes)
        for (int copy = 0; copy < 2; copy++, ring += bytes)
            for (size_t i = 0; i < bytes; i += VECTOR_BYTES)
                vi8_store(ring + i, vi8_settled(vi8_load(block + i)));
    const vi8 last = vi8_from_bits(first_lanes((bytes - 1) % VECTOR_BYTES + 1));
    vi8 failed = {0};
    const uint32_t *turns = p->turns;
    for (size_t left = p->turned_layers; left; left--, turns += 1 + *turns)
        BY_DEGREE(LIGHT_DEGREES, *turns, test_turns, p->rings, bytes, turns + 1, *turns, last,
                  &failed)
    lane_bits sets[8];
    vi8_store(sets, failed);
    for (size_t i = 0; i < 8; i++)
        lanes &= ~(uint64_t)sets[i];
    return lanes;
}

/* The mean with -1 or 0 shifts a bit in from above. */
SIMD_INLINE vi8 decide_some(const vi8 *posteriors, size_t count, lane_bits *ones, vi8 *least)
{
    vi8 bits = {0};
    UNROLL
    for (size_t i = 0; i < 8; i++) {
        const vi8 posterior = i < count ? posteriors[i] : vi8_splat(-1);
        const vi8 one = vi8_gt(posterior, vi8_splat(0));
        bits = vi8_avgu(bits, one);
        ones[i] = vi8_signs(one);
        least[i % 2] = vi8_minu(least[i % 2], posterior);
    }
    return bits;
}

static uint64_t decide(const lane_plan *p, uint64_t lanes)
{
    const vi8 *posteriors = (const vi8 *)p->posteriors;
    const size_t whole = p->core_bits / 8;
    vi8 *bits = (vi8 *)p->bits, least[2] = {vi8_splat(-1), vi8_splat(-1)};
    lane_bits *ones = (lane_bits *)p->ones;
    for (size_t i = 0; i < whole; i++)
        bits[i] = decide_some(posteriors + 8 * i, 8, ones + 8 * i, least);
    bits[whole] = decide_some(posteriors + 8 * whole, p->core_bits % 8, ones + 8 * whole, least);
    lanes &= ~(uint64_t)zero_lanes(vi8_minu(least[0], least[1]));
    if (p->rule != CHECK_MIN_SUM)
        return holding_in_runs(p, lanes, false);
    lanes = holding_in_rings(p, lanes);
    return p->core_bits < p->n ? holding_in_runs(p, lanes, true) : lanes;
}

const lane_kernels KERNEL(lane_ops) = {VECTOR_BYTES, enter, iterate, decide};
