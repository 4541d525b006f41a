/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A-posteriori LLRs of an LDPC codeword, by layered belief propagation in floats. */
#ifndef PHYFEC_LDPC_BELIEF_H
#define PHYFEC_LDPC_BELIEF_H

#include "base/soft_pass.h"
#include "ldpc/sparse_decoder.h"

#define BELIEF_LANES 8

/* It stops early once no belief moves. */
soft_pass *belief_pass_create(arena *a, const ldpc_matrix *h, int iterations);

typedef struct {
    const sparse_decoder *plan; /* for its groups of rows */
    float *messages;            /* laid out as the plan's columns */
    float *work;                /* two vectors for each column of the heaviest row */
} belief_state;

typedef struct {
    /* One iteration. Returns the largest change of a message to a bit that is still in doubt. */
    float (*iterate)(const belief_state *s, float *beliefs);
} belief_kernels;

KERNEL_DECLARE(belief_kernels, belief_ops);

#endif
