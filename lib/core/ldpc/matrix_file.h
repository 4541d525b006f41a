/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Matrices from files: alist, .qc, tables of 0 and 1, NumPy's .npy and Matrix Market. The contents
 * tell which. A fault is a PHYFEC_BAD_FILE that gives the line. */
#ifndef PHYFEC_LDPC_MATRIX_FILE_H
#define PHYFEC_LDPC_MATRIX_FILE_H

#include "ldpc/matrix.h"
#include "ldpc/number_file.h"

/* What an alist gives first, or what the lines of a table are. With ALIST_AUTO an alist's longer
 * side is its columns, and a table with more lines than entries in a line is refused. */
typedef enum { ALIST_AUTO, ALIST_COLUMNS_FIRST, ALIST_ROWS_FIRST } alist_order;

ldpc_matrix *matrix_read(arena *a, const char *path, alist_order order);

/* The same from memory. */
ldpc_matrix *matrix_parse(arena *a, const char *name, const void *bytes, size_t size,
                          alist_order order);

/* The readers of each format, for the two above. */
ldpc_matrix *matrix_from_alist(number_file *file, alist_order order);
bool is_bit_table(const number_file *file);
ldpc_matrix *matrix_from_table(number_file *file, alist_order order);
bool is_market_file(const number_file *file);
ldpc_matrix *matrix_from_market(number_file *file, alist_order order);
bool is_npy_file(const void *bytes, size_t size);
ldpc_matrix *matrix_from_npy(arena *a, const char *name, const void *bytes, size_t size,
                             alist_order order);

/* Where the last three collect their ones. */
typedef struct {
    arena *arena;
    const char *name;
    size_t lines, width, count;
    uint16_t (*ones)[2];
} bit_table;

/* `most` bounds the ones. Each refuses what is past the limits. */
bool bit_table_create(bit_table *t, arena *a, const char *name, size_t lines, size_t width,
                      size_t most);
bool bit_table_add(bit_table *t, size_t line, size_t place);
ldpc_matrix *bit_table_finish(const bit_table *t, alist_order order);

#endif
