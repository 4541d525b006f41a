/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A layered int8 decoder for any quasi-cyclic matrix. A frame is quantised, loaded, run and read.
 */
#ifndef PHYFEC_LDPC_QC_DECODER_H
#define PHYFEC_LDPC_QC_DECODER_H

#include "base/arena.h"
#include "ldpc/qc_matrix.h"
#include "ldpc/quantise.h"

#include <phyfec/result.h>

typedef struct qc_decoder qc_decoder;

typedef enum {
    QC_ALL_ROWS, /* stop at a codeword */
    QC_CORE_ROWS /* stop when the rows without a leaf hold; for callers that go on to a CRC */
} qc_goal;

/* The last `leaves` block columns (5G's extension; 0 for most codes) each meet one of the last
 * `leaves` rows, in order, and no other. They are never updated or read back, and a row whose leaf
 * was not received is skipped. The first `punctured` block columns are expected to start unknown,
 * which only affects the order of the layers. The matrix must outlive the decoder. */
qc_decoder *qc_decoder_create(arena *a, const qc_matrix *h, size_t leaves, size_t punctured);

/* Starts a frame from the quantised values of its first `columns` block columns, which include all
 * that are not leaves. `values` is arena memory, as it is read in whole vectors. */
void qc_decoder_load(qc_decoder *decoder, const int8_t *values, size_t columns);

/* Iterates until the goal is met with no bit undecided (PHYFEC_OK), or the frame has had
 * `most_iterations` in all (PHYFEC_PARITY_FAILED, or PHYFEC_NO_SIGNAL if most bits are undecided).
 * It may be called again to go on. */
phyfec_verdict qc_decoder_run(qc_decoder *decoder, size_t most_iterations, qc_goal goal);

static inline phyfec_verdict qc_failure(size_t undecided, size_t core_bits)
{
    return 2 * undecided > core_bits ? PHYFEC_NO_SIGNAL : PHYFEC_PARITY_FAILED;
}

/* The block row that comes at this place in an iteration that skips none. */
size_t qc_decoder_layer_row(const qc_decoder *decoder, size_t layer);

size_t qc_decoder_iterations(const qc_decoder *decoder);

/* The first `count` bits of the codeword, leaves excluded, and the rest of their last block column.
 * `bits` is arena memory. */
void qc_decoder_read(const qc_decoder *decoder, size_t count, uint8_t *bits);

#endif
