/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A quasi-cyclic parity-check matrix: rows x columns blocks of z x z bits. */
#ifndef PHYFEC_LDPC_QC_MATRIX_H
#define PHYFEC_LDPC_QC_MATRIX_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t rows, columns, z;
    /* Row by row. -1 is a zero block; otherwise row r of the block has its 1 in column
     * (r + shift) mod z, and shift is below z. */
    const int16_t *shifts;
} qc_matrix;

static inline int qc_shift(const qc_matrix *h, size_t row, size_t column)
{
    return h->shifts[row * h->columns + column];
}

#endif
