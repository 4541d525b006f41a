/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/qc_decoder.h"

#include "base/sizes.h"
#include "ldpc/qc_schedule.h"

#include <string.h>

typedef struct {
    uint32_t column, shift;
} edge;

typedef struct {
    size_t index, first_edge, degree;
    size_t punctured; /* how many of its columns start unknown */
} block_row;

/* A core column, while planning. */
typedef struct {
    uint32_t place, rotation;
    uint32_t writes_left; /* in this pass */
    bool ends_heavy;      /* the last of those is a heavy layer's */
} column_state;

struct qc_decoder {
    const qc_decoder_kernels *kernels;
    qc_schedule schedule;
    const qc_matrix *h;
    edge *edges;               /* leaves apart */
    block_row *rows;           /* in the order in which they are taken */
    bool *heard, *planned_for; /* for each leaf column */
    column_state *columns;
    uint32_t *spare_places;
    size_t spare_count;
    size_t iterations;
};

/* A check with two unknown bits can say nothing, and a short one says most: that order saves a
 * tenth of 5G's iterations. Among equals the later row goes first, which measures a little better.
 */
static bool goes_before(const block_row *a, const block_row *b)
{
    return a->punctured != b->punctured ? a->punctured < b->punctured : a->degree <= b->degree;
}

static void list_rows(qc_decoder *d, size_t punctured)
{
    size_t count = 0;
    for (size_t r = 0; r < d->h->rows; r++) {
        block_row row = {r, count, 0, 0};
        for (size_t c = 0; c < d->schedule.core_columns; c++)
            if (qc_shift(d->h, r, c) >= 0) {
                d->edges[count++] = (edge){(uint32_t)c, (uint32_t)qc_shift(d->h, r, c)};
                row.degree++;
                row.punctured += c < punctured;
            }
        size_t at = r;
        for (; at && (!punctured || goes_before(&row, &d->rows[at - 1])); at--)
            d->rows[at] = d->rows[at - 1];
        d->rows[at] = row;
    }
}

/* The row's leaf column; -1 if it has none. */
static ptrdiff_t leaf_of(const qc_decoder *d, const block_row *row)
{
    const size_t leaf = d->h->columns + row->index - d->h->rows;
    return leaf >= d->schedule.core_columns && leaf < d->h->columns ? (ptrdiff_t)leaf : -1;
}

static bool is_taken(const qc_decoder *d, const block_row *row)
{
    return leaf_of(d, row) < 0 || d->heard[leaf_of(d, row)];
}

static uint32_t *plan_reads(const qc_decoder *d, const block_row *row, uint32_t *reads)
{
    const qc_schedule *s = &d->schedule;
    const size_t lanes = d->kernels->lanes;
    for (size_t e = 0; e < row->degree; e++) {
        const edge link = d->edges[row->first_edge + e];
        const column_state column = d->columns[link.column];
        size_t offset = link.shift + s->z - column.rotation;
        for (size_t v = s->vectors; v--; offset += lanes) {
            offset -= offset >= s->z ? s->z : 0;
            reads[v * row->degree + e] =
                (uint32_t)(s->vectors == 1 ? offset * QC_TURN_BYTES
                                           : column.place * s->stride + offset);
        }
    }
    return reads + s->vectors * row->degree;
}

static bool is_heavy(const block_row *row) { return row->degree > CHECK_MOST_LIGHT; }

/* The places are those loaded, then a home for each core column, then as many again to spare. A
 * long column's last write of a pass goes home, which a light layer must find vacant unless it is
 * the column's only one. Others go where the cache is warm: to the same place, or the one left
 * last. */
static uint32_t next_place(qc_decoder *d, const block_row *row, uint32_t index)
{
    column_state *column = &d->columns[index];
    const uint32_t home = (uint32_t)d->h->columns + index;
    const bool last = !--column->writes_left;
    if (d->schedule.vectors == 1 ||
        (!last && is_heavy(row) && (column->ends_heavy || column->place != home)))
        return column->place;
    return last ? home : d->spare_places[--d->spare_count];
}

static uint32_t *plan_writes(qc_decoder *d, const block_row *row, uint32_t *writes)
{
    const edge *links = d->edges + row->first_edge;
    for (size_t e = 0; e < row->degree; e++)
        writes[e] = next_place(d, row, links[e].column);
    for (size_t e = 0; e < row->degree; e++) {
        column_state *column = &d->columns[links[e].column];
        if (column->place != writes[e] && column->place != d->h->columns + links[e].column)
            d->spare_places[d->spare_count++] = column->place;
        column->place = writes[e];
        column->rotation = links[e].shift;
        writes[e] *= (uint32_t)d->schedule.stride;
    }
    return writes + row->degree;
}

/* A pass without `writes` only reads. */
static void plan_pass(qc_decoder *d, qc_pass pass)
{
    const block_row *end = d->rows + d->h->rows;
    for (const block_row *row = d->rows; pass.writes && row < end; row++)
        for (size_t e = 0; is_taken(d, row) && e < row->degree; e++) {
            column_state *column = &d->columns[d->edges[row->first_edge + e].column];
            column->writes_left++;
            column->ends_heavy = is_heavy(row);
        }
    for (const block_row *row = d->rows; row < end; row++)
        if (is_taken(d, row)) {
            pass.reads = plan_reads(d, row, pass.reads);
            pass.writes = pass.writes ? plan_writes(d, row, pass.writes) : NULL;
        }
}

static void plan(qc_decoder *d)
{
    qc_schedule *s = &d->schedule;
    uint32_t edges = 0;
    s->layer_count = 0;
    for (const block_row *row = d->rows; row < d->rows + d->h->rows; row++)
        if (is_taken(d, row)) {
            const ptrdiff_t leaf = leaf_of(d, row);
            s->layers[s->layer_count++] = (qc_layer){(uint32_t)row->degree, edges,
                                                     leaf < 0 ? -1 : (int32_t)(leaf * s->stride)};
            edges += (uint32_t)row->degree;
        }
    for (uint32_t c = 0; c < s->core_columns; c++) {
        d->columns[c] = (column_state){.place = c};
        d->spare_places[c] = (uint32_t)(d->h->columns + 2 * s->core_columns - 1 - c);
    }
    d->spare_count = s->core_columns;
    plan_pass(d, s->first);
    plan_pass(d, s->later);
    plan_pass(d, (qc_pass){s->check_reads, NULL});
    for (size_t c = 0; c < s->core_columns; c++)
        s->rests[c] = (qc_rest){(uint32_t)(d->columns[c].place * s->stride),
                                (uint32_t)((s->z - d->columns[c].rotation) % s->z)};
    memcpy(d->planned_for, d->heard, d->h->columns);
}

/* The narrowest vector that holds a column, or else the widest. */
static const qc_decoder_kernels *choose_kernels(phyfec_isa isa, size_t z)
{
    const qc_decoder_kernels *narrow = KERNEL_PICK(qc_short_ops, isa),
                             *wide = WIDE_PICK(qc_short_ops, isa);
    return z <= narrow->lanes ? narrow : z <= wide->lanes ? wide : WIDE_PICK(qc_long_ops, isa);
}

qc_decoder *qc_decoder_create(arena *a, const qc_matrix *h, size_t leaves, size_t punctured)
{
    qc_decoder *d = ARENA_NEW(a, qc_decoder, 1);
    if (!d)
        return NULL;
    size_t edges = 0;
    for (size_t i = 0; i < h->rows * h->columns; i++)
        edges += h->shifts[i] >= 0;
    edges -= leaves;
    d->kernels = choose_kernels(arena_isa(a), h->z);
    const size_t lanes = d->kernels->lanes, vectors = ceil_div(h->z, lanes);
    const size_t core = h->columns - leaves;
    const size_t stride = (vectors + (vectors > 1)) * lanes;
    d->schedule = (qc_schedule){
        .z = h->z,
        .vectors = vectors,
        .stride = stride,
        .core_columns = core,
        .layers = ARENA_NEW(a, qc_layer, h->rows),
        .first = {ARENA_NEW(a, uint32_t, edges * vectors), ARENA_NEW(a, uint32_t, edges)},
        .later = {ARENA_NEW(a, uint32_t, edges * vectors), ARENA_NEW(a, uint32_t, edges)},
        .check_reads = ARENA_NEW(a, uint32_t, edges * vectors),
        .rests = ARENA_NEW(a, qc_rest, core),
        .posteriors = arena_alloc(a, h->columns + 2 * core, stride),
        .messages = arena_alloc(a, edges * vectors, lanes),
        .spare = arena_alloc(a, 1, vectors == 1 ? h->z * QC_TURN_BYTES : 3 * vectors * lanes),
        .zeros = arena_alloc(a, core, lanes)};
    d->h = h;
    d->edges = ARENA_NEW(a, edge, edges);
    d->rows = ARENA_NEW(a, block_row, h->rows);
    d->heard = ARENA_NEW(a, bool, h->columns);
    d->planned_for = ARENA_NEW(a, bool, h->columns);
    d->columns = ARENA_NEW(a, column_state, core);
    d->spare_places = ARENA_NEW(a, uint32_t, 2 * core);
    if (!arena_ok(a))
        return NULL;
    if (d->kernels->prepare)
        d->kernels->prepare(&d->schedule);
    list_rows(d, punctured);
    plan(d);
    return d;
}

void qc_decoder_load(qc_decoder *decoder, const int8_t *values, size_t columns)
{
    const size_t all = decoder->h->columns;
    decoder->iterations = 0;
    decoder->kernels->load(&decoder->schedule, values, columns, decoder->heard);
    if (decoder->schedule.core_columns == all)
        return;
    memset(decoder->heard + columns, 0, all - columns);
    if (memcmp(decoder->heard, decoder->planned_for, all) != 0)
        plan(decoder);
}

/* A second codeword that differs only in unknown bits leaves those bits at exactly 0, since no
 * check has just one of them. So with no bit undecided, the signal has fixed the codeword. */
static bool goal_met(const qc_decoder *d, qc_goal goal)
{
    const qc_schedule *s = &d->schedule;
    return d->kernels->holds(s, false) &&
           (goal == QC_CORE_ROWS || s->core_columns == d->h->columns ||
            d->kernels->holds(s, true)) &&
           d->kernels->all_decided(s);
}

static phyfec_verdict cause_of_failure(const qc_schedule *s)
{
    uint32_t undecided = 0;
    for (size_t c = 0; c < s->core_columns; c++)
        for (size_t i = 0; i < s->z; i++)
            undecided += !s->posteriors[s->rests[c].offset + i];
    return qc_failure(undecided, s->core_columns * s->z);
}

phyfec_verdict qc_decoder_run(qc_decoder *decoder, size_t most_iterations, qc_goal goal)
{
    const qc_schedule *s = &decoder->schedule;
    while (decoder->iterations < most_iterations) {
        decoder->kernels->iterate(s, decoder->iterations++ == 0);
        if (goal_met(decoder, goal))
            return PHYFEC_OK;
    }
    return cause_of_failure(s);
}

size_t qc_decoder_layer_row(const qc_decoder *decoder, size_t layer)
{
    return decoder->rows[layer].index;
}

size_t qc_decoder_iterations(const qc_decoder *decoder) { return decoder->iterations; }

void qc_decoder_read(const qc_decoder *decoder, size_t count, uint8_t *bits)
{
    decoder->kernels->read(&decoder->schedule, count, bits);
}
