/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plain floating-point decoders for true LLRs, positive for 1. */
#ifndef PHYFEC_TESTS_FLOAT_REFERENCE_H
#define PHYFEC_TESTS_FLOAT_REFERENCE_H

#include "ldpc/matrix.h"

/* Layered sum-product. `llrs` has a value for each column, and becomes the beliefs. Returns whether
 * they make a codeword. */
bool reference_sum_product(const ldpc_matrix *h, double *llrs, int iterations);

/* The likeliest input of LTE's tail-biting code, by a Viterbi pass from each state; at most 64
 * bits, the first highest. */
uint64_t reference_tail_biting(const float *llrs, size_t steps);

#endif
