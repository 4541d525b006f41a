/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Parity-check matrices from .alist and .qc files. The first line tells which: three numbers
 * start a .qc file. A fault is a PHYFEC_BAD_FILE that gives the line. */
#ifndef PHYFEC_LDPC_MATRIX_FILE_H
#define PHYFEC_LDPC_MATRIX_FILE_H

#include "ldpc/matrix.h"
#include "ldpc/number_file.h"

/* What an alist gives first. With ALIST_AUTO the longer side is the columns. */
typedef enum { ALIST_AUTO, ALIST_COLUMNS_FIRST, ALIST_ROWS_FIRST } alist_order;

ldpc_matrix *matrix_read(arena *a, const char *path, alist_order order);

/* The same from memory. */
ldpc_matrix *matrix_parse(arena *a, const char *name, const void *bytes, size_t size,
                          alist_order order);

/* The reader of one format, for the two above. */
ldpc_matrix *matrix_from_alist(number_file *file, alist_order order);

#endif
