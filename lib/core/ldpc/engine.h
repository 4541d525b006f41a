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
    size_t core_bits;      /* all but the leaves */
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

/* n values in from ldpc_quantise, in arena memory, and the codeword's first core_bits out, to
 * arena memory too. */
ldpc_outcome engine_decode(ldpc_engine *e, const int8_t *soft, int iterations, uint8_t *word);

/* Fills in the rest of a codeword that was found. */
void engine_complete(ldpc_engine *e, uint8_t *word);

#endif
