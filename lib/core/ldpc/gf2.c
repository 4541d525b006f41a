/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/gf2.h"

#include <string.h>

bool gf2_echelon_create(arena *a, gf2_echelon *e, size_t bits, size_t most)
{
    *e = (gf2_echelon){KERNEL_PICK(gf2_ops, arena_isa(a)), bits, gf2_words(bits), 0, NULL, NULL};
    e->rows = ARENA_NEW(a, uint64_t, (size_min(most, bits) + GF2_BATCH) * e->words);
    e->row_of_top = ARENA_NEW(a, uint32_t, bits);
    return e->rows && e->row_of_top;
}

uint64_t *gf2_echelon_room(gf2_echelon *e)
{
    return memset(e->rows + e->rank * e->words, 0, GF2_BATCH * e->words * sizeof *e->rows);
}

static void clear_bit(const gf2_echelon *e, size_t top, uint64_t *rows, size_t count)
{
    const uint64_t *row = e->rows + (e->row_of_top[top] - 1) * e->words;
    e->kernels->eliminate(row, gf2_words(top + 1), top, rows, count, e->words);
}

/* A batch stays in the cache while every old row passes it once. */
void gf2_echelon_add(gf2_echelon *e, size_t count)
{
    uint64_t *row = e->rows + e->rank * e->words;
    for (size_t top = e->bits; top--;)
        if (e->row_of_top[top])
            clear_bit(e, top, row, count);
    for (; count--; row += e->words) {
        size_t used = e->words;
        while (used && !row[used - 1])
            used--;
        if (!used)
            continue;
        const size_t top = 64 * used - 1 - (size_t)__builtin_clzll(row[used - 1]);
        memmove(e->rows + e->rank * e->words, row, e->words * sizeof *row);
        e->row_of_top[top] = (uint32_t)++e->rank;
        clear_bit(e, top, row + e->words, count);
    }
}

void gf2_echelon_solve(const gf2_echelon *e, uint64_t *word)
{
    for (size_t top = 0; top < e->bits; top++)
        if (e->row_of_top[top] && e->kernels->dot(e->rows + (e->row_of_top[top] - 1) * e->words,
                                                  word, gf2_words(top + 1)))
            gf2_flip(word, top);
}

bool gf2_matrix_create(arena *a, gf2_matrix *m, size_t count, size_t bits)
{
    *m = (gf2_matrix){KERNEL_PICK(gf2_ops, arena_isa(a)), count, bits, gf2_words(bits),
                      ARENA_NEW(a, uint64_t, count * gf2_words(bits))};
    return m->rows;
}

size_t gf2_reduce(const gf2_matrix *m, const uint16_t *order, size_t tried, uint16_t *pivots)
{
    size_t rank = 0;
    for (size_t i = 0; i < tried && rank < m->count; i++) {
        const size_t column = order ? order[i] : i;
        size_t found = rank;
        while (found < m->count && !gf2_get(gf2_row(m, found), column))
            found++;
        if (found == m->count)
            continue;
        uint64_t *row = gf2_row(m, rank);
        for (size_t w = 0; found != rank && w < m->words; w++)
            row[w] ^= gf2_row(m, found)[w];
        m->kernels->eliminate(row, m->words, column, m->rows, rank, m->words);
        m->kernels->eliminate(row, m->words, column, row + m->words, m->count - rank - 1, m->words);
        pivots[rank++] = (uint16_t)column;
    }
    return rank;
}
