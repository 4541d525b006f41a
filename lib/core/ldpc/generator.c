/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The checks that elimination gives are dense, and belief propagation is helpless on them. But a
 * light check is a row of the reduced matrix whenever just one of its ones is a pivot, which for
 * random pivots happens one time in ten or twenty. So the lightest independent rows of many random
 * eliminations are an LDPC code's own checks. */
#include "ldpc/generator.h"

#include "ldpc/gf2.h"

#include <stdlib.h>
#include <string.h>

#define SEARCH_WORK 2e10 /* word operations, about three seconds */
#define PATIENCE 60      /* eliminations without a gain */

typedef struct {
    gf2_matrix best, trial, kept;
    gf2_echelon span;
    uint16_t *order, *pivots;
    uint64_t *ranked, *zero;
    uint64_t random;
} search;

static size_t weight(const search *s, const uint64_t *row)
{
    return s->best.kernels->distance(row, s->zero, s->best.words);
}

static int rising(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void shuffle(search *s)
{
    for (size_t i = 0; i < s->best.bits; i++) {
        s->random = s->random * 6364136223846793005u + 1442695040888963407u;
        const size_t other = (s->random >> 33) % (i + 1);
        s->order[i] = s->order[other];
        s->order[other] = (uint16_t)i;
    }
}

static const uint64_t *candidate(const search *s, size_t index)
{
    const size_t m = s->best.count;
    return index < m ? gf2_row(&s->best, index) : gf2_row(&s->trial, index - m);
}

/* Makes `best` the lightest basis among its rows and the trial's, and returns its weight. */
static size_t keep_lightest(search *s)
{
    const size_t m = s->best.count, bytes = s->best.words * sizeof *s->zero;
    for (size_t i = 0; i < 2 * m; i++)
        s->ranked[i] = (uint64_t)weight(s, candidate(s, i)) << 32 | i;
    qsort(s->ranked, 2 * m, sizeof *s->ranked, rising);
    s->span.rank = 0;
    memset(s->span.row_of_top, 0, s->span.bits * sizeof *s->span.row_of_top);
    size_t total = 0;
    for (size_t i = 0; s->span.rank < m; i++) {
        const size_t rank = s->span.rank;
        const uint64_t *row = candidate(s, (uint32_t)s->ranked[i]);
        memcpy(s->span.rows + rank * s->span.words, row, bytes);
        gf2_echelon_add(&s->span, 1);
        memcpy(gf2_row(&s->kept, rank), row, bytes);
        total += s->span.rank > rank ? s->ranked[i] >> 32 : 0;
    }
    memcpy(s->best.rows, s->kept.rows, m * bytes);
    return total;
}

static size_t lighten(search *s)
{
    const size_t m = s->best.count;
    const double rounds = SEARCH_WORK / (4.0 * (double)(m * m * s->best.words));
    size_t lightest = SIZE_MAX;
    for (int round = 0, idle = 0; round < rounds && idle < PATIENCE; round++) {
        memcpy(s->trial.rows, s->best.rows, m * s->best.words * sizeof *s->zero);
        shuffle(s);
        gf2_reduce(&s->trial, s->order, s->best.bits, s->pivots);
        const size_t total = keep_lightest(s);
        idle = total < lightest ? 0 : idle + 1;
        lightest = total;
    }
    return lightest;
}

/* One check for each column that is no pivot. */
static bool find_checks(arena *a, const ldpc_matrix *g, search *s)
{
    const size_t k = g->rows.count, n = g->columns.count;
    gf2_matrix dense;
    if (!gf2_matrix_create(a, &dense, k, n))
        return false;
    for (size_t row = 0; row < k; row++)
        for (size_t i = 0; i < list_size(&g->rows, row); i++)
            gf2_flip(gf2_row(&dense, row), list_items(&g->rows, row)[i]);
    const size_t rank = gf2_reduce(&dense, NULL, n, s->pivots);
    if (rank < k)
        return arena_fail(a, PHYFEC_BAD_FILE,
                          "the generator has %zu rows but rank %zu, so two payloads would share a "
                          "codeword",
                          k, rank);
    for (size_t column = 0, before = 0; column < n; column++) {
        if (before < k && s->pivots[before] == column) {
            before++;
            continue;
        }
        uint64_t *check = gf2_row(&s->best, column - before);
        gf2_flip(check, column);
        for (size_t row = 0; row < before; row++)
            if (gf2_get(gf2_row(&dense, row), column))
                gf2_flip(check, s->pivots[row]);
    }
    return true;
}

static ldpc_matrix *as_sparse(arena *a, const gf2_matrix *checks, size_t ones)
{
    index_lists columns;
    if (ones > MATRIX_MAX_ONES)
        arena_fail(a, PHYFEC_BAD_FILE,
                   "the lightest checks found for the generator have %zu ones, past the limit of "
                   "%d; give the parity-check matrix",
                   ones, MATRIX_MAX_ONES);
    if (!arena_ok(a) || !lists_create(a, &columns, checks->bits, ones))
        return NULL;
    for (uint32_t column = 0, used = 0; column < checks->bits; columns.start[++column] = used)
        for (size_t row = 0; row < checks->count; row++)
            if (gf2_get(gf2_row(checks, row), column))
                columns.items[used++] = (uint16_t)row;
    return matrix_from_columns(a, &columns, checks->count);
}

ldpc_matrix *generator_checks(arena *a, const ldpc_matrix *g)
{
    const size_t k = g->rows.count, n = g->columns.count, m = n - k;
    if (k >= n || n > GENERATOR_MAX_COLUMNS) {
        arena_fail(a, PHYFEC_BAD_FILE,
                   "the generator is %zu x %zu; it needs fewer rows than columns, and at most %d "
                   "columns",
                   k, n, GENERATOR_MAX_COLUMNS);
        return NULL;
    }
    search s = {.order = ARENA_NEW(a, uint16_t, n),
                .pivots = ARENA_NEW(a, uint16_t, n),
                .ranked = ARENA_NEW(a, uint64_t, 2 * m),
                .zero = ARENA_NEW(a, uint64_t, gf2_words(n))};
    if (!arena_ok(a) || !gf2_matrix_create(a, &s.best, m, n) ||
        !gf2_matrix_create(a, &s.trial, m, n) || !gf2_matrix_create(a, &s.kept, m, n) ||
        !gf2_echelon_create(a, &s.span, n, m) || !find_checks(a, g, &s))
        return NULL;
    ldpc_matrix *h = as_sparse(a, &s.best, lighten(&s));
    if (h)
        memcpy(h->punctured, g->punctured, n);
    return h;
}

bool generator_identity(const ldpc_matrix *g, uint16_t *columns)
{
    for (size_t row = 0; row < g->rows.count; row++) {
        bool found = false;
        /* The first after the last row's, so that they rise if they can. */
        for (size_t i = 0; i < list_size(&g->rows, row); i++) {
            const uint16_t column = list_items(&g->rows, row)[i];
            if (list_size(&g->columns, column) == 1 &&
                (!found || (row && columns[row] < columns[row - 1]))) {
                columns[row] = column;
                found = true;
            }
        }
        if (!found)
            return false;
    }
    return true;
}
