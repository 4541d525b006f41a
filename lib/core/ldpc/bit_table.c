/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "base/whole_file.h"
#include "ldpc/matrix_file.h"

bool bit_table_create(bit_table *t, arena *a, const char *name, size_t lines, size_t width,
                      size_t most)
{
    *t = (bit_table){a, shown_path(name), lines, width, 0, NULL};
    if (!lines || !width || lines > MATRIX_MAX_SIDE || width > MATRIX_MAX_SIDE)
        return arena_fail(a, PHYFEC_BAD_FILE, "%s is %zu x %zu; a side is from 1 to %d", t->name,
                          lines, width, MATRIX_MAX_SIDE);
    t->ones = arena_alloc(a, size_min(most, MATRIX_MAX_ONES), sizeof *t->ones);
    return t->ones;
}

bool bit_table_add(bit_table *t, size_t line, size_t place)
{
    if (t->count == MATRIX_MAX_ONES)
        return arena_fail(t->arena, PHYFEC_BAD_FILE, "%s is past the limit of %d ones", t->name,
                          MATRIX_MAX_ONES);
    t->ones[t->count][0] = (uint16_t)line;
    t->ones[t->count++][1] = (uint16_t)place;
    return true;
}

static bool check_repeats(const bit_table *t, const ldpc_matrix *h)
{
    for (size_t row = 0; row < h->rows.count; row++)
        for (size_t i = h->rows.start[row] + 1; i < h->rows.start[row + 1]; i++)
            if (h->rows.items[i] == h->rows.items[i - 1])
                return arena_fail(t->arena, PHYFEC_BAD_FILE, "%s gives row %zu, column %d twice",
                                  t->name, row + 1, h->rows.items[i] + 1);
    return true;
}

ldpc_matrix *bit_table_finish(const bit_table *t, alist_order order)
{
    if (order == ALIST_AUTO && t->lines > t->width) {
        arena_fail(t->arena, PHYFEC_BAD_FILE,
                   "%s has %zu lines of only %zu entries. Say order=columns if each line is a "
                   "column of the matrix, or order=rows if it is a row",
                   t->name, t->lines, t->width);
        return NULL;
    }
    const bool upright = order != ALIST_COLUMNS_FIRST;
    index_lists columns;
    if (!lists_create(t->arena, &columns, upright ? t->width : t->lines, t->count))
        return NULL;
    for (size_t i = 0; i < t->count; i++)
        columns.start[t->ones[i][upright] + 2]++;
    for (size_t i = 2; i <= columns.count; i++)
        columns.start[i] += columns.start[i - 1];
    for (size_t i = 0; i < t->count; i++)
        columns.items[columns.start[t->ones[i][upright] + 1]++] = t->ones[i][!upright];
    ldpc_matrix *h = matrix_from_columns(t->arena, &columns, upright ? t->lines : t->width);
    return h && check_repeats(t, h) ? h : NULL;
}
