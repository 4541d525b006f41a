/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/matrix_file.h"

#include "base/whole_file.h"

#include <stdlib.h>

#define QC_HEADER 3

/* "columns rows Z"; some write the rows first, which the length of the next line shows. */
static bool read_qc_header(number_file *file, qc_matrix *qc)
{
    const int32_t *v = file->values;
    if (v[0] < 1 || v[1] < 1 || v[2] < 1 || v[2] > INT16_MAX)
        return number_file_refuse(file, 0,
                                  "columns, rows and Z are %d, %d and %d; each must be at least 1, "
                                  "and Z at most %d",
                                  v[0], v[1], v[2], INT16_MAX);
    const bool swapped = v[0] < v[1] && number_file_run(file, QC_HEADER) == (size_t)v[1];
    *qc =
        (qc_matrix){.columns = (size_t)v[swapped], .rows = (size_t)v[!swapped], .z = (size_t)v[2]};
    file->at = QC_HEADER;
    if (qc->columns > MATRIX_MAX_SIDE / qc->z || qc->rows > MATRIX_MAX_SIDE / qc->z)
        return number_file_refuse(
            file, 0, "%zu x %zu blocks of Z=%zu are past the limit of %d columns or rows",
            qc->columns, qc->rows, qc->z, MATRIX_MAX_SIDE);
    return true;
}

/* Rows may be wrapped or joined, if the count comes out right; otherwise each is a line. */
static bool check_qc_shape(const number_file *file, const qc_matrix *qc)
{
    const size_t left = number_file_left(file), rows = left / qc->columns;
    const bool whole = left % qc->columns == 0 && (rows == qc->rows || rows == qc->rows + 1);
    if (whole && number_file_run(file, file->at) != qc->columns)
        return true;
    size_t at = file->at;
    for (size_t row = 0; row < qc->rows || at < file->count; row++, at += qc->columns) {
        if (at == file->count)
            return number_file_refuse(file, at, "the file ends after %zu of its %zu rows", row,
                                      qc->rows);
        if (row > qc->rows)
            return number_file_refuse(file, at, "the matrix has ended, but the file goes on");
        if (number_file_run(file, at) != qc->columns)
            return number_file_refuse(file, at, "%zu numbers, but the matrix has %zu block columns",
                                      number_file_run(file, at), qc->columns);
    }
    return true;
}

static bool read_qc_shifts(number_file *file, qc_matrix *qc)
{
    int16_t *shifts = ARENA_NEW(file->arena, int16_t, qc->rows * qc->columns);
    size_t ones = 0;
    for (size_t i = 0; shifts && i < qc->rows * qc->columns; i++, file->at++) {
        const int32_t shift = file->values[file->at];
        if (shift < -1 || shift >= (int32_t)qc->z)
            return number_file_refuse(file, file->at,
                                      "shift %d is not from -1 to Z - 1 = %zu; reduce a table for "
                                      "several sizes to this Z first",
                                      shift, qc->z - 1);
        ones += shift < 0 ? 0 : qc->z;
        if (ones > MATRIX_MAX_ONES)
            return number_file_refuse(file, file->at, "past the limit of %d ones", MATRIX_MAX_ONES);
        shifts[i] = (int16_t)shift;
    }
    qc->shifts = shifts;
    return shifts;
}

static bool read_qc_puncturing(const number_file *file, ldpc_matrix *h)
{
    for (size_t column = 0; number_file_left(file) && column < h->columns.count; column++) {
        const size_t at = file->at + column / h->z;
        if (file->values[at] != 0 && file->values[at] != 1)
            return number_file_refuse(file, at,
                                      "%d in the line after the %zu rows, which must hold 1 for a "
                                      "block column that is sent and 0 for one that is not",
                                      file->values[at], h->qc->rows);
        h->punctured[column] = !file->values[at];
    }
    return true;
}

static ldpc_matrix *matrix_from_qc_file(number_file *file)
{
    qc_matrix *qc = ARENA_NEW(file->arena, qc_matrix, 1);
    if (!qc || !read_qc_header(file, qc) || !check_qc_shape(file, qc) || !read_qc_shifts(file, qc))
        return NULL;
    ldpc_matrix *h = matrix_from_qc(file->arena, qc);
    return h && read_qc_puncturing(file, h) ? h : NULL;
}

ldpc_matrix *matrix_parse(arena *a, const char *name, const void *bytes, size_t size,
                          alist_order order)
{
    if (is_npy_file(bytes, size))
        return matrix_from_npy(a, name, bytes, size, order);
    number_file *file = number_file_parse_table(a, name, bytes, size);
    if (!file)
        return NULL;
    ldpc_matrix *h = is_market_file(file)                    ? matrix_from_market(file, order)
                     : is_bit_table(file)                    ? matrix_from_table(file, order)
                     : number_file_run(file, 0) == QC_HEADER ? matrix_from_qc_file(file)
                                                             : matrix_from_alist(file, order);
    number_file_close(file);
    return h;
}

ldpc_matrix *matrix_read(arena *a, const char *path, alist_order order)
{
    size_t size;
    void *bytes = whole_file_read(a, path, &size);
    ldpc_matrix *h = bytes ? matrix_parse(a, path, bytes, size, order) : NULL;
    free(bytes);
    return h;
}
