/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A systematic encoder in linear time, for matrices shaped like those of Wi-Fi, WiMAX and 5G: the
 * sum of the first few block rows leaves one parity column, and each other follows from one row. */
#ifndef PHYFEC_LDPC_QC_ENCODER_H
#define PHYFEC_LDPC_QC_ENCODER_H

#include "base/arena.h"
#include "ldpc/qc_matrix.h"

typedef struct qc_encoder qc_encoder;

/* NULL with the arena still ok if the matrix is not of that shape. If it is, it has full rank and
 * its first columns - rows block columns hold the information. */
qc_encoder *qc_encoder_create(arena *a, const qc_matrix *h);

/* Writes block columns `first` to `end` - 1 of the codeword, and computes no more than they need.
 */
void qc_encode(qc_encoder *encoder, const uint8_t *information, size_t first, size_t end,
               uint8_t *out);

/* The same up to the last column, for as many of `count` frames as gain from being taken together.
 * Returns how many. */
size_t qc_encode_together(qc_encoder *encoder, const uint8_t *information, size_t count,
                          size_t first, uint8_t *out);

#endif
