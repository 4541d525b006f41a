/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A layered decoder of one frame for any parity-check matrix, close to belief propagation in its
 * error rate. */
#ifndef PHYFEC_LDPC_SPARSE_DECODER_H
#define PHYFEC_LDPC_SPARSE_DECODER_H

#include "ldpc/matrix.h"
#include "simd/dispatch.h"

#include <phyfec/result.h>

#define SPARSE_LANES 16

typedef struct {
    phyfec_verdict verdict; /* ok, parity_failed, or no_signal if some bit was never fixed */
    int iterations;
} ldpc_outcome;

typedef struct sparse_decoder sparse_decoder;

typedef struct {
    void (*iterate)(const sparse_decoder *d);
} sparse_kernels;

KERNEL_DECLARE(sparse_kernels, sparse_ops);

/* Up to SPARSE_LANES rows of one weight that share no column. */
typedef struct {
    uint32_t rows, weight;
} sparse_group;

struct sparse_decoder {
    const sparse_kernels *kernels;
    size_t n, ones, group_count;
    sparse_group *groups;
    uint16_t *columns; /* group after group; in each, the first of every row, then the second... */
    int8_t *work;      /* a vector for each column of the heaviest row */
    int8_t *beliefs, *messages;
};

sparse_decoder *sparse_decoder_create(arena *a, const ldpc_matrix *h);

/* n values in from ldpc_quantise, and n bits out. */
ldpc_outcome sparse_decode(sparse_decoder *d, const int8_t *soft, int iterations, uint8_t *word);

/* The verdict on n beliefs that lie `stride` apart. */
phyfec_verdict sparse_judge(const sparse_decoder *d, const int8_t *beliefs, size_t stride);

#endif
