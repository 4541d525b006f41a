/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/qc_decoder.h"

#include "base/sizes.h"
#include "ldpc/qc_schedule.h"

#include <string.h>

#define LANES 32

typedef struct {
    uint32_t column, shift;
} edge;

typedef struct {
    size_t index, first_edge, degree;
    size_t punctured; /* how many of its columns start unknown */
} block_row;

struct qc_decoder {
    const qc_decoder_kernels *kernels;
    qc_schedule schedule;
    const qc_matrix *h;
    edge *edges;               /* leaves apart */
    block_row *rows;           /* in the order in which they are taken */
    bool *heard, *planned_for; /* for each leaf column */
    uint32_t *rotation;        /* of each column, while planning */
    size_t iterations;
};

/* The width that leaves the fewest idle vectors, given that a group costs about half of one. */
static void choose_layout(qc_schedule *s)
{
    const size_t vectors = ceil_div(s->z, LANES);
    size_t best = SIZE_MAX;
    for (size_t width = 1; width <= QC_MAX_WIDTH; width++) {
        const size_t groups = ceil_div(vectors, width), cost = groups * (2 * width + 1);
        if (cost < best) {
            best = cost;
            s->width = width;
            s->groups = groups;
        }
    }
    s->stride = round_up(s->z, LANES) + (s->width + 1) * LANES;
}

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

/* Fills `reads` for one pass from the columns' present rotations, which a writing pass changes. */
static void plan_pass(qc_decoder *d, uint32_t *reads, bool writing)
{
    qc_schedule *s = &d->schedule;
    size_t edges = 0;
    s->layer_count = 0;
    for (const block_row *row = d->rows; row < d->rows + d->h->rows; row++) {
        const size_t leaf = d->h->columns + row->index - d->h->rows;
        const bool has_leaf = leaf >= s->core_columns && leaf < d->h->columns;
        if (has_leaf && !d->heard[leaf])
            continue;
        s->layers[s->layer_count++] = (qc_layer){(uint32_t)row->degree, (uint32_t)edges,
                                                 has_leaf ? (int32_t)(leaf * s->stride) : -1};
        for (size_t e = 0; e < row->degree; e++) {
            const edge link = d->edges[row->first_edge + e];
            const size_t base = link.column * s->stride;
            size_t offset = link.shift + s->z - d->rotation[link.column];
            for (size_t g = 0; g < s->groups; g++, offset += s->width * LANES) {
                offset -= offset >= s->z ? s->z : 0;
                reads[edges * s->groups + g * row->degree + e] = (uint32_t)(base + offset);
            }
            s->writes[edges + e] = (uint32_t)base;
            if (writing)
                d->rotation[link.column] = link.shift;
        }
        edges += row->degree;
    }
}

static void plan(qc_decoder *d)
{
    qc_schedule *s = &d->schedule;
    memset(d->rotation, 0, s->core_columns * sizeof *d->rotation);
    plan_pass(d, s->first_reads, true);
    plan_pass(d, s->reads, true);
    plan_pass(d, s->check_reads, false);
    for (size_t c = 0; c < s->core_columns; c++)
        s->bit_zero[c] = d->rotation[c] ? (uint32_t)s->z - d->rotation[c] : 0;
    memcpy(d->planned_for, d->heard, d->h->columns);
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
    qc_schedule *s = &d->schedule;
    *s = (qc_schedule){.z = h->z, .core_columns = h->columns - leaves};
    choose_layout(s);
    const size_t column_bytes = s->groups * s->width * LANES;
    s->layers = ARENA_NEW(a, qc_layer, h->rows);
    s->first_reads = ARENA_NEW(a, uint32_t, edges * s->groups);
    s->reads = ARENA_NEW(a, uint32_t, edges * s->groups);
    s->check_reads = ARENA_NEW(a, uint32_t, edges * s->groups);
    s->writes = ARENA_NEW(a, uint32_t, edges);
    s->bit_zero = ARENA_NEW(a, uint32_t, h->columns);
    s->posteriors = arena_alloc(a, h->columns, s->stride);
    s->messages = arena_alloc(a, edges, column_bytes);
    s->minima = arena_alloc(a, 3, column_bytes);
    d->kernels = KERNEL_PICK(qc_decoder_ops, arena_isa(a));
    d->h = h;
    d->edges = ARENA_NEW(a, edge, edges);
    d->rows = ARENA_NEW(a, block_row, h->rows);
    d->heard = ARENA_NEW(a, bool, h->columns);
    d->planned_for = ARENA_NEW(a, bool, h->columns);
    d->rotation = ARENA_NEW(a, uint32_t, h->columns);
    if (!arena_ok(a))
        return NULL;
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
           !d->kernels->count_undecided(s);
}

phyfec_verdict qc_decoder_run(qc_decoder *decoder, size_t most_iterations, qc_goal goal)
{
    const qc_schedule *s = &decoder->schedule;
    while (decoder->iterations < most_iterations) {
        decoder->kernels->iterate(s, decoder->iterations++ == 0);
        if (goal_met(decoder, goal))
            return PHYFEC_OK;
    }
    const size_t undecided = decoder->kernels->count_undecided(s);
    const bool silent = 2 * undecided > s->core_columns * round_up(s->z, LANES);
    return silent ? PHYFEC_NO_SIGNAL : PHYFEC_PARITY_FAILED;
}

size_t qc_decoder_iterations(const qc_decoder *decoder) { return decoder->iterations; }

void qc_decoder_read(const qc_decoder *decoder, size_t count, uint8_t *bits)
{
    decoder->kernels->read(&decoder->schedule, count, bits);
}
