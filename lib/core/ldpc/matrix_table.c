/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A text of 0 and 1: lines, CSV with or without numbered rows and columns, and the literals of
 * MATLAB, Python and C. */
#include "ldpc/matrix_file.h"

static bool is_bit(int32_t value) { return value == 0 || value == 1; }

/* The length of a first line of 0, 1, 2 and so on, as pandas writes; else 0. */
static size_t column_numbers(const number_file *file)
{
    const size_t run = number_file_run(file, 0);
    for (size_t i = 0; i < run; i++)
        if (file->values[i] != (int32_t)i)
            return 0;
    return run > 2 ? run : 0;
}

/* No alist or .qc file starts with two such numbers. */
bool is_bit_table(const number_file *file)
{
    return file->count > 1 && is_bit(file->values[0]) && is_bit(file->values[1]);
}

typedef struct {
    uint8_t marks; /* that end a row */
    bool lines;    /* whether a line's end does */
} row_ends;

/* Brackets let a row run over lines. Semicolons end rows unless they part all the entries. */
static row_ends find_row_ends(const number_file *file)
{
    bool other_separators = false;
    for (size_t i = file->at + 1; i < file->count; i++) {
        if (file->gaps[i] & GAP_CLOSING_BRACKET)
            return (row_ends){GAP_CLOSING_BRACKET, false};
        other_separators |= file->lines[i] == file->lines[i - 1] && !file->gaps[i];
    }
    return (row_ends){other_separators ? GAP_SEMICOLON : 0, true};
}

static size_t row_length(const number_file *file, row_ends ends, size_t first)
{
    size_t end = first + 1;
    while (end < file->count && !(file->gaps[end] & ends.marks) &&
           !(ends.lines && file->lines[end] != file->lines[end - 1]))
        end++;
    return end - first;
}

/* Whether the first entries count the rows, beyond what bits could. */
static bool has_row_numbers(const number_file *file, size_t rows, size_t width)
{
    const int32_t *first = file->values + file->at;
    for (size_t row = 0; row < rows; row++)
        if (first[row * width] != first[0] + (int32_t)row)
            return false;
    return is_bit(first[0]) && (!is_bit(first[(rows - 1) * width]) || file->at + 1 == width);
}

ldpc_matrix *matrix_from_table(number_file *file, alist_order order)
{
    file->at = column_numbers(file);
    if (!number_file_left(file)) {
        number_file_refuse(file, 0, "the file ends after the columns' numbers");
        return NULL;
    }
    const row_ends ends = find_row_ends(file);
    const size_t width = row_length(file, ends, file->at), rows = number_file_left(file) / width;
    for (size_t at = file->at; at < file->count; at += width)
        if (row_length(file, ends, at) != width) {
            number_file_refuse(file, at, "a row of %zu entries, but the first has %zu",
                               row_length(file, ends, at), width);
            return NULL;
        }
    const size_t skipped = has_row_numbers(file, rows, width);
    bit_table t;
    bool good = bit_table_create(&t, file->arena, file->name, rows, width - skipped, file->count);
    for (size_t i = 0; good && i < rows * width; i++) {
        const int32_t value = i % width < skipped ? 0 : file->values[file->at + i];
        if (file->gaps[file->at + i] & GAP_EMPTY_CELL)
            good =
                number_file_refuse(file, file->at + i, "a cell is empty; a table needs its zeros");
        else if (!is_bit(value))
            good = number_file_refuse(file, file->at + i,
                                      "%d in a table of 0 and 1. A table of shifts needs a first "
                                      "line 'columns rows Z'",
                                      value);
        else if (value)
            good = bit_table_add(&t, i / width, i % width - skipped);
    }
    return good ? bit_table_finish(&t, order) : NULL;
}
