/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/basis.h"

#include "ldpc/generator.h"
#include "ldpc/gf2.h"

#include <string.h>

struct payload_basis {
    gf2_matrix forward, inverse; /* a row for each bit that comes out */
    uint64_t *packed;
    uint8_t *information;
};

static bool invert(arena *a, const gf2_matrix *m, const gf2_matrix *inverse)
{
    gf2_matrix both;
    uint16_t *pivots = ARENA_NEW(a, uint16_t, m->count);
    if (!pivots || !gf2_matrix_create(a, &both, m->count, 2 * 64 * m->words))
        return false;
    for (size_t i = 0; i < m->count; i++) {
        memcpy(gf2_row(&both, i), gf2_row(m, i), m->words * sizeof *m->rows);
        gf2_flip(gf2_row(&both, i) + m->words, i);
    }
    gf2_reduce(&both, NULL, m->count, pivots);
    for (size_t i = 0; i < m->count; i++)
        memcpy(gf2_row(inverse, i), gf2_row(&both, i) + m->words, m->words * sizeof *m->rows);
    return true;
}

payload_basis *basis_create(arena *a, const index_lists *rows, const uint8_t *parity, size_t n)
{
    const size_t k = rows->count;
    if (k > GENERATOR_MAX_COLUMNS) {
        arena_refuse(a, "more than %d information columns must be in rising order",
                     GENERATOR_MAX_COLUMNS);
        return NULL;
    }
    payload_basis *b = ARENA_NEW(a, payload_basis, 1);
    uint16_t *place = ARENA_NEW(a, uint16_t, n);
    if (!b || !place || !gf2_matrix_create(a, &b->forward, k, k) ||
        !gf2_matrix_create(a, &b->inverse, k, k))
        return NULL;
    for (size_t column = 1; column < n; column++)
        place[column] = (uint16_t)(place[column - 1] + !parity[column - 1]);
    for (size_t row = 0; row < k; row++)
        for (size_t i = rows->start[row]; i < rows->start[row + 1]; i++)
            if (!parity[rows->items[i]])
                gf2_flip(gf2_row(&b->forward, place[rows->items[i]]), row);
    b->packed = ARENA_NEW(a, uint64_t, b->forward.words);
    b->information = ARENA_NEW(a, uint8_t, k);
    return arena_ok(a) && invert(a, &b->forward, &b->inverse) ? b : NULL;
}

static void multiply(const payload_basis *b, const gf2_matrix *m, const uint8_t *in, uint8_t *out)
{
    memset(b->packed, 0, m->words * sizeof *b->packed);
    for (size_t i = 0; i < m->bits; i++)
        b->packed[i / 64] |= (uint64_t)in[i] << i % 64;
    for (size_t i = 0; i < m->count; i++)
        out[i] = m->kernels->dot(gf2_row(m, i), b->packed, m->words);
}

const uint8_t *basis_apply(payload_basis *b, const uint8_t *payload)
{
    multiply(b, &b->forward, payload, b->information);
    return b->information;
}

void basis_undo(payload_basis *b, uint8_t *bits) { multiply(b, &b->inverse, bits, bits); }
