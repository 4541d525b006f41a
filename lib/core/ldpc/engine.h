/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fastest encoder and decoder that a matrix allows, behind one interface. */
#ifndef PHYFEC_LDPC_ENGINE_H
#define PHYFEC_LDPC_ENGINE_H

#include "ldpc/qc_decoder.h"
#include "ldpc/qc_encoder.h"
#include "ldpc/sparse_decoder.h"
#include "ldpc/sparse_encoder.h"

typedef struct {
    const ldpc_matrix *h;
    size_t k;
    const uint8_t *parity; /* 1 for each parity column */
    const soft_kernels *soft;
    /* One of each pair is NULL. */
    qc_encoder *qc_encoder;
    sparse_encoder *sparse_encoder;
    qc_decoder *qc_decoder;
    sparse_decoder *sparse_decoder;
} ldpc_engine;

/* Refuses a matrix that leaves no information bits, or sends too few bits to carry them. */
ldpc_engine *engine_create(arena *a, const ldpc_matrix *h);

/* Fills in the parity columns of a word that has the arena's slack. */
void engine_encode(ldpc_engine *e, uint8_t *word);

/* As ldpc_quantise, at the scale of this engine's decoder. */
bool engine_quantise(const ldpc_engine *e, phyfec_soft soft, size_t count, size_t information_bits,
                     int8_t *out);

/* n values in, and at least the first `bits` of the codeword out. `soft` is arena memory.
 * Only the quasi-cyclic decoder stops at `bits`. */
ldpc_outcome engine_decode(ldpc_engine *e, const int8_t *soft, int iterations, size_t bits,
                           uint8_t *word);

/* The same results for `count` frames. False, with nothing done, if that would be no faster. */
bool engine_decode_batch(ldpc_engine *e, const sparse_frames *frames, size_t count, int iterations);

#endif
