/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the empty cells at the ends of rows, which only the other rows show. */
#ifndef PHYFEC_TEXT_SHAPE_H
#define PHYFEC_TEXT_SHAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t line, blanks; /* the latter counts the blank lines before it */
    size_t before, values, after;
    bool tabs; /* so `before` may be an indent */
} row_shape;

/* Zero is a table without rows. */
typedef struct {
    row_shape first, last;
    uint32_t usual_blanks;
    size_t rows, values;
} table_shape;

static inline size_t row_cells(row_shape r) { return r.before + r.values + r.after; }

/* Adds a row. Returns the line of a missing value, or 0. */
static inline uint32_t table_add(table_shape *t, row_shape row, size_t frame)
{
    const row_shape first = t->first = t->rows ? t->first : row, last = t->rows ? t->last : row;
    const bool in_column = row.values == 1 && last.values == 1 && t->rows > 1 && t->values % frame;
    t->usual_blanks = t->rows == 1 ? row.blanks : t->usual_blanks;
    t->last = row;
    t->rows++;
    t->values += row.values;
    if (row.before != first.before &&
        (!(row.tabs || first.tabs) || row_cells(row) == row_cells(first)))
        return row.before > first.before ? row.line : first.line;
    if ((last.after > row.after && row_cells(last) == row_cells(row)) ||
        (last.after > first.after && row_cells(last) == row_cells(first)))
        return last.line;
    if (in_column && row.blanks != t->usual_blanks)
        return row.blanks > t->usual_blanks ? row.line - 1 : first.line + 1;
    return 0;
}

#endif
