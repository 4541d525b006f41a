/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The twins of a word: those that differ from it only where the signal is erased, and so fit that
 * signal exactly as well. The differences form a linear space, the same for every word. */
#ifndef PHYFEC_POLAR_TWINS_H
#define PHYFEC_POLAR_TWINS_H

#include "polar/tree.h"

/* The most information bits of a segment that may be blind, as polar_packed's find_blind means. */
#define POLAR_MOST_BLIND 31

typedef struct polar_twins polar_twins;

polar_twins *polar_twins_create(arena *a, const polar_code *code);

/* Finds the space for the segment whose tree this is, and returns its dimension. */
unsigned polar_twins_find(polar_twins *twins, const uint8_t *tree, const int8_t *soft);

/* The segment's information bits in twin `number` (1 to 2^dimension - 1) of the word with `bits`.
 */
void polar_twins_get(const polar_twins *twins, uint32_t number, const uint8_t *bits, uint8_t *twin);

#endif
