/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Most parity bits follow from one row each, by substitution. The rows that are left over, with
 * those bits eliminated, make a small dense system for the others (Richardson and Urbanke). */
#include "ldpc/sparse_encoder.h"

#include "ldpc/gf2.h"

#include <string.h>

#define MAX_DENSE_MIB 64

struct sparse_encoder {
    const ldpc_matrix *h;
    size_t steps;
    uint16_t *step_row, *step_column; /* in the order of substitution */
    uint16_t *dense_column;           /* the column of each bit of the dense system */
    gf2_echelon dense;
    uint64_t *packed;
    uint8_t *parity;
};

/* Rows by how many of their columns are still open. A row is filed again whenever that falls. */
typedef struct {
    uint8_t *open;
    uint32_t *degree;
    uint32_t *head, *next; /* entries count from 1 */
    uint16_t *row;
    size_t entries, least;
} row_queue;

static void file_row(row_queue *q, size_t row)
{
    const uint32_t degree = q->degree[row];
    if (!degree)
        return;
    q->row[++q->entries] = (uint16_t)row;
    q->next[q->entries] = q->head[degree];
    q->head[degree] = (uint32_t)q->entries;
    q->least = size_min(q->least, degree);
}

static bool take_lightest_row(row_queue *q, size_t columns, size_t *row)
{
    while (q->least <= columns) {
        const uint32_t entry = q->head[q->least];
        if (!entry) {
            q->least++;
            continue;
        }
        q->head[q->least] = q->next[entry];
        *row = q->row[entry];
        if (q->degree[*row] == q->least)
            return true;
    }
    return false;
}

static void close_column(row_queue *q, const ldpc_matrix *h, size_t column)
{
    q->open[column] = 0;
    for (size_t i = h->columns.start[column]; i < h->columns.start[column + 1]; i++) {
        q->degree[h->columns.items[i]]--;
        file_row(q, h->columns.items[i]);
    }
}

/* The lightest row gives its last open column; its other open ones go to the dense system. */
static bool order_steps(arena *scratch, sparse_encoder *e, const uint8_t *candidate)
{
    const ldpc_matrix *h = e->h;
    const size_t n = h->columns.count, m = h->rows.count, room = lists_total(&h->rows) + m + 1;
    row_queue q = {ARENA_NEW(scratch, uint8_t, n),      ARENA_NEW(scratch, uint32_t, m),
                   ARENA_NEW(scratch, uint32_t, n + 1), ARENA_NEW(scratch, uint32_t, room),
                   ARENA_NEW(scratch, uint16_t, room),  .least = 1};
    if (!arena_ok(scratch))
        return false;
    memcpy(q.open, candidate, n);
    for (size_t row = 0; row < m; row++) {
        for (size_t i = h->rows.start[row]; i < h->rows.start[row + 1]; i++)
            q.degree[row] += candidate[h->rows.items[i]];
        file_row(&q, row);
    }
    for (size_t row; take_lightest_row(&q, n, &row); e->steps++) {
        e->step_row[e->steps] = (uint16_t)row;
        for (size_t i = h->rows.start[row]; i < h->rows.start[row + 1]; i++)
            if (q.open[h->rows.items[i]]) {
                e->step_column[e->steps] = h->rows.items[i];
                close_column(&q, h, h->rows.items[i]);
            }
        e->parity[e->step_column[e->steps]] = 1;
    }
    return true;
}

static void add_row(const ldpc_matrix *h, size_t row, uint64_t lanes, uint64_t *columns)
{
    for (size_t i = h->rows.start[row]; i < h->rows.start[row + 1]; i++)
        columns[h->rows.items[i]] ^= lanes;
}

/* `columns` holds `count` rows, one in each bit of its words, and comes back zero. */
static void add_dense_rows(sparse_encoder *e, uint64_t *columns, size_t count)
{
    for (size_t step = e->steps; step--;)
        add_row(e->h, e->step_row[step], columns[e->step_column[step]], columns);
    uint64_t *rows = gf2_echelon_room(&e->dense);
    for (size_t bit = 0; bit < e->dense.bits; bit++)
        for (uint64_t *lanes = &columns[e->dense_column[bit]]; *lanes; *lanes &= *lanes - 1)
            gf2_flip(rows + (size_t)__builtin_ctzll(*lanes) * e->dense.words, bit);
    gf2_echelon_add(&e->dense, count);
}

static bool reduce_other_rows(arena *scratch, sparse_encoder *e)
{
    const ldpc_matrix *h = e->h;
    uint64_t *columns = ARENA_NEW(scratch, uint64_t, h->columns.count);
    uint8_t *used = ARENA_NEW(scratch, uint8_t, h->rows.count);
    if (!columns || !used)
        return false;
    for (size_t step = 0; step < e->steps; step++)
        used[e->step_row[step]] = 1;
    for (size_t row = 0, count = 0; row < h->rows.count; row++) {
        if (!used[row])
            add_row(h, row, (uint64_t)1 << count++, columns);
        if (count == GF2_BATCH || (count && row + 1 == h->rows.count)) {
            add_dense_rows(e, columns, count);
            count = 0;
        }
    }
    for (size_t bit = 0; bit < e->dense.bits; bit++)
        e->parity[e->dense_column[bit]] = e->dense.row_of_top[bit] != 0;
    return true;
}

/* An encoder that takes its parity bits from the candidates as far as it can, and then from the
 * last of the other columns. */
static sparse_encoder *plan(arena *a, arena *scratch, const ldpc_matrix *h,
                            const uint8_t *candidate)
{
    const size_t n = h->columns.count, m = h->rows.count;
    sparse_encoder *e = ARENA_NEW(a, sparse_encoder, 1);
    if (!e)
        return NULL;
    *e = (sparse_encoder){.h = h,
                          .step_row = ARENA_NEW(a, uint16_t, m),
                          .step_column = ARENA_NEW(a, uint16_t, m),
                          .dense_column = ARENA_NEW(a, uint16_t, n),
                          .packed = ARENA_NEW(a, uint64_t, gf2_words(n)),
                          .parity = ARENA_NEW(a, uint8_t, n)};
    if (!arena_ok(a) || !order_steps(scratch, e, candidate))
        return NULL;
    size_t bits = 0;
    for (uint8_t late = 0; late < 2; late++)
        for (size_t column = 0; column < n; column++)
            if (!e->parity[column] && candidate[column] == late)
                e->dense_column[bits++] = (uint16_t)column;
    if ((m - e->steps) * bits > (size_t)MAX_DENSE_MIB << 23) {
        arena_fail(a, PHYFEC_BAD_FILE,
                   "the matrix is too dense: its encoder needs a table of %zu x %zu bits, past the "
                   "limit of %d MiB",
                   m - e->steps, bits, MAX_DENSE_MIB);
        return NULL;
    }
    return gf2_echelon_create(a, &e->dense, bits, m - e->steps) && reduce_other_rows(scratch, e)
               ? e
               : NULL;
}

/* Among the last `tail` columns, an information column is one at which some codeword starts. The
 * trial encoder gives the codewords that lie there; their echelon form gives their starts. */
static bool find_parity(arena *scratch, sparse_encoder *trial, size_t tail, uint8_t *parity)
{
    const size_t n = trial->h->columns.count;
    uint8_t *word = ARENA_NEW(scratch, uint8_t, n);
    gf2_echelon starts;
    if (!word || !gf2_echelon_create(scratch, &starts, tail, tail - trial->steps))
        return false;
    for (size_t column = n - tail; column < n;) {
        uint64_t *rows = gf2_echelon_room(&starts);
        size_t count = 0;
        for (; column < n && count < GF2_BATCH; column++) {
            if (trial->parity[column])
                continue;
            memset(word, 0, n);
            word[column] = 1;
            sparse_encode(trial, word);
            for (size_t i = 0; i < tail; i++)
                rows[count * starts.words + i / 64] |= (uint64_t)word[n - 1 - i] << i % 64;
            count++;
        }
        gf2_echelon_add(&starts, count);
    }
    memcpy(parity, trial->parity, n);
    for (size_t i = 0; i < tail; i++)
        parity[n - 1 - i] = !starts.row_of_top[i];
    return true;
}

static sparse_encoder *build_as_chosen(arena *a, arena *scratch, const ldpc_matrix *h)
{
    sparse_encoder *e = plan(a, scratch, h, h->parity);
    size_t rank = 0, chosen = 0, bound = 0;
    for (size_t column = 0; e && column < h->columns.count; column++) {
        rank += e->parity[column];
        chosen += !h->parity[column];
        bound += e->parity[column] && !h->parity[column];
    }
    if (e && chosen + rank != h->columns.count)
        arena_refuse(a, "information_at names %zu columns, but the code has k=%zu", chosen,
                     h->columns.count - rank);
    else if (bound)
        arena_refuse(a,
                     "the columns of information_at cannot all be chosen freely: the checks fix "
                     "%zu of them from the others",
                     bound);
    return arena_ok(a) ? e : NULL;
}

static sparse_encoder *build(arena *a, arena *scratch, const ldpc_matrix *h)
{
    if (h->parity)
        return build_as_chosen(a, scratch, h);
    const size_t n = h->columns.count, tail = size_min(n, h->rows.count);
    uint8_t *parity = ARENA_NEW(scratch, uint8_t, n);
    if (!parity)
        return NULL;
    memset(parity + n - tail, 1, tail);
    sparse_encoder *trial = plan(scratch, scratch, h, parity);
    return trial && find_parity(scratch, trial, tail, parity) ? plan(a, scratch, h, parity) : NULL;
}

sparse_encoder *sparse_encoder_create(arena *a, const ldpc_matrix *h)
{
    phyfec_error error;
    arena *scratch = arena_create(NULL, arena_isa(a), &error);
    sparse_encoder *e = scratch ? build(a, scratch, h) : NULL;
    if (error.status != PHYFEC_SUCCESS)
        arena_fail(a, error.status, "%s", error.message);
    arena_destroy(scratch);
    return e;
}

const uint8_t *sparse_encoder_parity(const sparse_encoder *e) { return e->parity; }

static void solve_dense(sparse_encoder *e, uint8_t *word)
{
    memset(e->packed, 0, e->dense.words * sizeof *e->packed);
    for (size_t bit = 0; bit < e->dense.bits; bit++)
        if (!e->dense.row_of_top[bit])
            e->packed[bit / 64] |= (uint64_t)word[e->dense_column[bit]] << bit % 64;
    gf2_echelon_solve(&e->dense, e->packed);
    for (size_t bit = 0; bit < e->dense.bits; bit++)
        if (e->dense.row_of_top[bit])
            word[e->dense_column[bit]] = gf2_get(e->packed, bit);
}

void sparse_encode(sparse_encoder *e, uint8_t *word)
{
    const index_lists rows = e->h->rows;
    if (e->dense.rank)
        solve_dense(e, word);
    for (size_t step = 0; step < e->steps; step++) {
        const size_t row = e->step_row[step], column = e->step_column[step];
        uint8_t sum = word[column]; /* cancels its own old value */
        for (size_t i = rows.start[row]; i < rows.start[row + 1]; i++)
            sum ^= word[rows.items[i]];
        word[column] = sum;
    }
}
