/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A plain polar encoder and list decoder: bit by bit, in floating point, with no shortcuts. */
#ifndef PHYFEC_TESTS_POLAR_REFERENCE_H
#define PHYFEC_TESTS_POLAR_REFERENCE_H

#include "polar/code.h"

/* Multiplies n bits by F^(n), in place. */
void reference_transform(uint8_t *bits, size_t n);

/* `frozen` may be NULL. */
void reference_encode(const polar_code *code, const uint8_t *information, const uint8_t *frozen,
                      uint8_t *codeword);

/* Writes the information bits of up to `list` paths, the best first, and returns how many. `llrs`
 * are positive for 1. With `exact` they must be true LLRs; otherwise this is min-sum. */
size_t reference_decode(const polar_code *code, const float *llrs, size_t list, bool exact,
                        uint8_t *candidates);

#endif
