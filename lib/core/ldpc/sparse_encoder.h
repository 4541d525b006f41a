/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A systematic encoder for any parity-check matrix.
 *
 * Unless they were chosen, the parity columns are those that are independent of all the columns
 * after them, so they depend on the code alone, not on how its rows are written. Where the last n -
 * k columns are independent, the information bits therefore come first. */
#ifndef PHYFEC_LDPC_SPARSE_ENCODER_H
#define PHYFEC_LDPC_SPARSE_ENCODER_H

#include "ldpc/matrix.h"

typedef struct sparse_encoder sparse_encoder;

/* Keeps the pointer. Refuses a matrix that would need too large a dense part. */
sparse_encoder *sparse_encoder_create(arena *a, const ldpc_matrix *h);

/* 1 for each parity column. Their number is the matrix's rank. */
const uint8_t *sparse_encoder_parity(const sparse_encoder *e);

/* Fills in the parity columns of a word whose other columns are set. */
void sparse_encode(sparse_encoder *e, uint8_t *word);

#endif
