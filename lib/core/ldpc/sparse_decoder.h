/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A layered decoder for any parity-check matrix, close to belief propagation in its error rate.
 * One frame runs with rows in the lanes, a batch with frames in the lanes; the results agree. */
#ifndef PHYFEC_LDPC_SPARSE_DECODER_H
#define PHYFEC_LDPC_SPARSE_DECODER_H

#include "ldpc/matrix.h"
#include "ldpc/quantise.h"
#include "simd/dispatch.h"

#include <phyfec/result.h>

#define SPARSE_LANES 16
#define SPARSE_INPUT_GAIN 8

typedef struct {
    phyfec_verdict verdict; /* ok, parity_failed, or no_signal if some bit was never fixed */
    int iterations;
} ldpc_outcome;

/* Frames are fetched in order, and delivered as they finish. Both may use sparse_decode. */
typedef struct {
    const int8_t *(*fetch)(void *user, size_t frame); /* NULL passes the frame over */
    void (*deliver)(void *user, size_t frame, const uint8_t *word, ldpc_outcome outcome);
    void *user;
} sparse_frames;

typedef struct sparse_decoder sparse_decoder;

typedef struct {
    ldpc_outcome (*decode)(sparse_decoder *d, const int8_t *soft, int iterations, uint8_t *word);
    void (*decode_batch)(sparse_decoder *d, const sparse_frames *frames, size_t count,
                         int iterations);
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
    int16_t knee;      /* ln 2 in the decoder's units */
    int16_t *work;     /* a vector for each column of the heaviest row */
    int16_t *beliefs, *messages;
    int16_t *lane_beliefs, *lane_messages;
    uint8_t *lane_word;
};

sparse_decoder *sparse_decoder_create(arena *a, const ldpc_matrix *h);

/* n values in from ldpc_quantise, and n bits out. */
static inline ldpc_outcome sparse_decode(sparse_decoder *d, const int8_t *soft, int iterations,
                                         uint8_t *word)
{
    return d->kernels->decode(d, soft, iterations, word);
}

#endif
