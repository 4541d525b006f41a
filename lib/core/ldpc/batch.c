/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/batch.h"

#include "ldpc/lanes.h"

#include <math.h>
#include <string.h>

#define CACHED_ONES 12288 /* up to which the lanes' messages stay in the second-level cache */
#define SPARSE_GAIN 6     /* over the general decoder of one frame */
#define LEAST_GAIN 1.15f

struct ldpc_batch {
    const lane_kernels *kernels;
    lane_plan plan;
    ldpc_engine *engine;
    float gain; /* in speed, while every lane is busy */
    size_t least_frames;
    uint8_t bits_of_byte[256][8];
};

/* A run ends where one of its edges comes round to the start of its block. */
static void plan_quasi_cyclic(ldpc_batch *b)
{
    const ldpc_matrix *h = b->engine->h;
    const size_t z = h->z, lanes = b->kernels->lanes;
    uint32_t *edges = b->plan.edges;
    for (size_t layer = 0; layer < h->qc->rows; layer++) {
        const size_t first = qc_decoder_layer_row(b->engine->qc_decoder, layer) * z;
        for (size_t row = first; row < first + z; row += b->plan.runs[b->plan.run_count++].rows) {
            lane_run run = {(uint32_t)(first + z - row), 0, -1};
            for (size_t i = 0; i < list_size(&h->rows, row); i++) {
                const size_t column = list_items(&h->rows, row)[i];
                run.rows = (uint32_t)size_min(run.rows, z - column % z);
                if (column < b->plan.core_bits)
                    edges[run.degree++] = (uint32_t)(column * lanes);
                else
                    run.leaf = (int32_t)(column * lanes);
            }
            edges += run.degree;
            b->plan.runs[b->plan.run_count] = run;
        }
    }
}

static void plan_turns(ldpc_batch *b)
{
    const ldpc_matrix *h = b->engine->h;
    uint32_t *turns = b->plan.turns;
    b->plan.turned_layers = h->qc->rows - h->leaves;
    for (size_t row = 0; row < b->plan.turned_layers * h->z; row += h->z) {
        *turns++ = (uint32_t)list_size(&h->rows, row);
        for (size_t i = 0; i < list_size(&h->rows, row); i++) {
            const size_t column = list_items(&h->rows, row)[i];
            *turns++ = (uint32_t)((2 * column - column % h->z) * (b->kernels->lanes / 8));
        }
    }
}

static void plan_sparse(ldpc_batch *b)
{
    const sparse_decoder *d = b->engine->sparse_decoder;
    const uint16_t *columns = d->columns;
    uint32_t *edges = b->plan.edges;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        b->plan.runs[b->plan.run_count++] = (lane_run){g->rows, g->weight, -1};
        for (size_t row = 0; row < g->rows; row++)
            for (size_t i = 0; i < g->weight; i++)
                *edges++ = (uint32_t)(columns[i * g->rows + row] * b->kernels->lanes);
        columns += g->rows * g->weight;
    }
}

/* The quasi-cyclic decoders lose the lanes that z leaves idle, and a tenth to waiting. They make
 * that up on long blocks whose rows do not fit the registers. */
static float gain_of(const ldpc_engine *e, size_t lanes)
{
    if (e->sparse_decoder)
        return SPARSE_GAIN;
    const bool cached = lists_total(&e->h->rows) <= CACHED_ONES;
    const bool spills =
        lanes < MOST_LANES && e->h->z > lanes && lists_longest(&e->h->rows) > CHECK_MOST_LIGHT;
    return cached && !spills ? 1.1f * (float)round_up(e->h->z, lanes) / (float)e->h->z : 0;
}

ldpc_batch *ldpc_batch_create(arena *a, ldpc_engine *e)
{
    const size_t n = e->h->columns.count, ones = lists_total(&e->h->rows);
    const lane_kernels *wide = WIDE_PICK(lane_ops, arena_isa(a));
    const lane_kernels *kernels = ones <= CACHED_ONES ? wide : KERNEL_PICK(lane_ops, arena_isa(a));
    const size_t lanes = kernels->lanes;
    const float gain = gain_of(e, lanes);
    ldpc_batch *b = gain >= LEAST_GAIN ? ARENA_NEW(a, ldpc_batch, 1) : NULL;
    if (!b)
        return NULL;
    /* A batch costs at least a full set of lanes, and idles part of another at its end. */
    const float least = (float)lanes * fmaxf(1.2f / gain, 0.4f / (gain - 1));
    *b = (ldpc_batch){
        .kernels = kernels,
        .plan = {.rule = e->sparse_decoder ? CHECK_BOX_PLUS : CHECK_MIN_SUM,
                 .n = n,
                 .core_bits = e->core_bits,
                 .runs = ARENA_NEW(a, lane_run, e->h->rows.count),
                 .edges = ARENA_NEW(a, uint32_t, ones),
                 .posteriors = arena_alloc(a, round_up(n, lanes), lanes),
                 .messages = arena_alloc(a, ones, lanes),
                 .bits = arena_alloc(a, n / 8 + 1, lanes),
                 .z = e->h->z,
                 .ones = arena_alloc(a, n / 8 + 1, lanes),
                 .rings = arena_alloc(a, e->sparse_decoder ? 0 : n / 4 + 1, lanes),
                 .turns = ARENA_NEW(a, uint32_t,
                                    e->sparse_decoder ? 0 : (ones + e->h->rows.count) / e->h->z)},
        .engine = e,
        .gain = gain,
        .least_frames = (size_t)least};
    if (!arena_ok(a))
        return NULL;
    for (size_t i = 0; i < sizeof b->bits_of_byte; i++)
        b->bits_of_byte[i / 8][i % 8] = i / 8 >> i % 8 & 1;
    if (e->sparse_decoder) {
        plan_sparse(b);
    } else {
        plan_quasi_cyclic(b);
        plan_turns(b);
    }
    return b;
}

size_t ldpc_batch_lanes(const ldpc_batch *b) { return b->kernels->lanes; }

/* A call in progress. */
typedef struct {
    ldpc_batch *batch;
    const ldpc_frames *frames;
    size_t count, fetched;
    int most_iterations;
    uint64_t busy;
    size_t frame[MOST_LANES];
    const int8_t *values[MOST_LANES];
    int iterations[MOST_LANES];
} lane_state;

#define EACH_LANE(lane, lanes)                                                                     \
    for (uint64_t rest = (lanes), lane; rest && ((lane) = (uint64_t)__builtin_ctzll(rest), 1);     \
         rest &= rest - 1)

static void decode_alone(const lane_state *s, size_t lane)
{
    s->frames->deliver(
        s->frames->user, s->frame[lane], lane,
        engine_decode(s->batch->engine, s->values[lane], s->most_iterations, s->frames->word));
}

/* The decoder of one frame skips the layer of a leaf that was not received; a lane cannot. */
static bool has_every_leaf(const ldpc_engine *e, const int8_t *values)
{
    for (size_t first = e->core_bits; first < e->h->columns.count; first += e->h->z)
        for (size_t i = 0; !values[first + i];)
            if (++i == e->h->z)
                return false;
    return true;
}

/* Returns the lanes that took a frame. */
static uint64_t fill_lanes(lane_state *s)
{
    const lane_kernels *kernels = s->batch->kernels;
    uint64_t entered = 0;
    EACH_LANE (lane, ~s->busy & UINT64_MAX >> (64 - kernels->lanes))
        while (!(entered >> lane & 1) && s->fetched < s->count) {
            s->frame[lane] = s->fetched++;
            s->values[lane] = s->frames->fetch(s->frames->user, s->frame[lane], lane);
            s->iterations[lane] = 0;
            if (s->values[lane] && has_every_leaf(s->batch->engine, s->values[lane]))
                entered |= (uint64_t)1 << lane;
            else if (s->values[lane])
                decode_alone(s, lane);
        }
    for (uint64_t waiting = entered; waiting;)
        waiting = kernels->enter(&s->batch->plan, waiting, s->values);
    s->busy |= entered;
    return entered;
}

static phyfec_verdict cause_of_failure(const ldpc_batch *b, size_t lane)
{
    const int8_t *posteriors = b->plan.posteriors + lane;
    if (b->engine->sparse_decoder)
        return sparse_judge(b->engine->sparse_decoder, posteriors, b->kernels->lanes);
    size_t undecided = 0;
    for (size_t i = 0; i < b->plan.core_bits; i++)
        undecided += !posteriors[i * b->kernels->lanes];
    return qc_failure(undecided, b->plan.core_bits);
}

static void read_word(const ldpc_batch *b, size_t lane, uint8_t *word)
{
    const uint8_t *bytes = b->plan.bits + lane;
    const size_t lanes = b->kernels->lanes, count = ceil_div(b->plan.core_bits, 8);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        memcpy(word + 8 * i, b->bits_of_byte[bytes[i * lanes]], 8);
}

static void empty_lanes(lane_state *s)
{
    const ldpc_batch *b = s->batch;
    const uint64_t found = b->kernels->decide(&b->plan, s->busy);
    uint64_t spent = 0;
    EACH_LANE (lane, s->busy)
        spent |= (uint64_t)(++s->iterations[lane] >= s->most_iterations) << lane;
    EACH_LANE (lane, found | spent) {
        read_word(b, lane, s->frames->word);
        const phyfec_verdict verdict = found >> lane & 1 ? PHYFEC_OK : cause_of_failure(b, lane);
        s->frames->deliver(s->frames->user, s->frame[lane], lane,
                           (ldpc_outcome){verdict, s->iterations[lane]});
    }
    s->busy &= ~(found | spent);
}

/* Whether the last few frames are sooner done if each starts again alone. The longer one has taken,
 * the longer it is likely to go on. */
static bool are_stragglers(const lane_state *s)
{
    int done = 0, most = 0;
    EACH_LANE (lane, s->busy) {
        done += s->iterations[lane];
        most = s->iterations[lane] > most ? s->iterations[lane] : most;
    }
    const float to_come = fminf(1 + (float)most / 4, (float)(s->most_iterations - most));
    return s->batch->gain * ((float)done + to_come * (float)__builtin_popcountll(s->busy)) <
           to_come * (float)s->batch->kernels->lanes;
}

bool ldpc_batch_decode(ldpc_batch *b, const ldpc_frames *frames, size_t count, int iterations)
{
    if (count < b->least_frames)
        return false;
    lane_state s = {.batch = b, .frames = frames, .count = count, .most_iterations = iterations};
    for (uint64_t entered = fill_lanes(&s); s.busy && (s.fetched < count || !are_stragglers(&s));
         entered = fill_lanes(&s)) {
        b->kernels->iterate(&b->plan, entered);
        empty_lanes(&s);
    }
    EACH_LANE (lane, s.busy)
        decode_alone(&s, lane);
    return true;
}
