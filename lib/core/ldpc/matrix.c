/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/matrix.h"

#include "base/sizes.h"

#include <string.h>

#define MAX_BLOCKS (1 << 18) /* of a quasi-cyclic form that is worth writing out */

bool lists_create(arena *a, index_lists *lists, size_t count, size_t total)
{
    *lists = (index_lists){count, ARENA_NEW(a, uint32_t, count + 2), ARENA_NEW(a, uint16_t, total)};
    return lists->start && lists->items;
}

bool lists_transpose(arena *a, const index_lists *from, size_t count, index_lists *to)
{
    if (!lists_create(a, to, count, lists_total(from)))
        return false;
    /* A counting sort: start[i + 1] runs from the start of list i to its end. */
    for (size_t i = 0; i < lists_total(from); i++)
        to->start[from->items[i] + 2]++;
    for (size_t i = 2; i <= count; i++)
        to->start[i] += to->start[i - 1];
    for (size_t list = 0; list < from->count; list++)
        for (size_t i = from->start[list]; i < from->start[list + 1]; i++)
            to->items[to->start[from->items[i] + 1]++] = (uint16_t)list;
    return true;
}

static ldpc_matrix *sorted_matrix(arena *a, const index_lists *columns, size_t rows)
{
    ldpc_matrix *h = ARENA_NEW(a, ldpc_matrix, 1);
    if (!h || !lists_transpose(a, columns, rows, &h->rows) ||
        !lists_transpose(a, &h->rows, columns->count, &h->columns))
        return NULL;
    h->punctured = ARENA_NEW(a, uint8_t, columns->count);
    return h->punctured ? h : NULL;
}

static bool has_one(const ldpc_matrix *h, size_t row, size_t column)
{
    const uint16_t *items = list_items(&h->rows, row);
    size_t low = 0, high = list_size(&h->rows, row);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (items[middle] == column)
            return true;
        if (items[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

static bool made_of_circulants(const ldpc_matrix *h, size_t z)
{
    if (h->rows.count % z || h->columns.count % z)
        return false;
    for (size_t row = 0; row < h->rows.count; row++)
        for (size_t i = h->rows.start[row]; i < h->rows.start[row + 1]; i++)
            if (!has_one(h, turn_index(row, 1, z), turn_index(h->rows.items[i], 1, z)))
                return false;
    return true;
}

/* NULL if some block is a sum of several shifts. */
static const qc_matrix *read_shifts(arena *a, const ldpc_matrix *h)
{
    const size_t z = h->z, rows = h->rows.count / z, columns = h->columns.count / z;
    if (z == 1 || z > INT16_MAX || rows * columns > MAX_BLOCKS)
        return NULL;
    qc_matrix *qc = ARENA_NEW(a, qc_matrix, 1);
    int16_t *shifts = ARENA_NEW(a, int16_t, rows * columns);
    if (!qc || !shifts)
        return NULL;
    memset(shifts, -1, rows * columns * sizeof *shifts);
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < list_size(&h->rows, row * z); i++) {
            const size_t column = list_items(&h->rows, row * z)[i];
            int16_t *shift = &shifts[row * columns + column / z];
            if (*shift >= 0)
                return NULL;
            *shift = (int16_t)(column % z);
        }
    *qc = (qc_matrix){.rows = rows, .columns = columns, .z = z, .shifts = shifts};
    return qc;
}

ldpc_matrix *matrix_from_columns(arena *a, const index_lists *columns, size_t rows)
{
    ldpc_matrix *h = sorted_matrix(a, columns, rows);
    if (!h)
        return NULL;
    h->z = size_min(rows, columns->count);
    while (h->z > 1 && !made_of_circulants(h, h->z))
        h->z--;
    h->qc = read_shifts(a, h);
    return arena_ok(a) ? h : NULL;
}

ldpc_matrix *matrix_from_qc(arena *a, const qc_matrix *qc)
{
    const size_t z = qc->z;
    size_t ones = 0;
    for (size_t i = 0; i < qc->rows * qc->columns; i++)
        ones += qc->shifts[i] < 0 ? 0 : z;
    index_lists columns;
    if (!lists_create(a, &columns, qc->columns * z, ones))
        return NULL;
    uint32_t used = 0;
    for (size_t column = 0; column < columns.count; column++) {
        for (size_t row = 0; row < qc->rows; row++) {
            const int shift = qc->shifts[row * qc->columns + column / z];
            if (shift >= 0)
                columns.items[used++] = (uint16_t)(row * z + (column + z - (size_t)shift) % z);
        }
        columns.start[column + 1] = used;
    }
    ldpc_matrix *h = sorted_matrix(a, &columns, qc->rows * z);
    if (h) {
        h->z = z;
        h->qc = qc;
    }
    return h;
}

bool matrix_accepts(const ldpc_matrix *h, const uint8_t *word)
{
    for (size_t row = 0; row < h->rows.count; row++) {
        unsigned sum = 0;
        for (size_t i = h->rows.start[row]; i < h->rows.start[row + 1]; i++)
            sum ^= word[h->rows.items[i]];
        if (sum & 1)
            return false;
    }
    return true;
}
