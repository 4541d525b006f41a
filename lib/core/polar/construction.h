/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which positions of u are the reliable ones, for x = u F^(n) without bit reversal. */
#ifndef PHYFEC_POLAR_CONSTRUCTION_H
#define PHYFEC_POLAR_CONSTRUCTION_H

#include "base/arena.h"

#include <phyfec/polar.h>

#define POLAR_MIN_LENGTH 8
#define POLAR_MAX_LENGTH 32768
#define POLAR_NR_LENGTH 1024

typedef enum {
    POLAR_NR = PHYFEC_POLAR_NR,
    POLAR_GA = PHYFEC_POLAR_GA,
    POLAR_BEC = PHYFEC_POLAR_BEC
} polar_construction;
#define POLAR_CONSTRUCTION_NAMES "nr|ga|bec"

/* TS 38.212 table 5.3.1.2-1: positions from the least reliable to the most. */
extern const uint16_t polar_nr_sequence[POLAR_NR_LENGTH];

/* Refuses an `n` that is not a power of two within the limits. */
bool polar_check_length(arena *a, size_t n);

/* A figure for each position, higher for a better one: the mean LLR for `ga`, ln((1 - z) / z) of
 * the erasure probability z for `bec`, the place in the table for `nr`. `design` is Es/N0 in dB for
 * `ga` and an erasure probability for `bec`. Refuses a bad n, construction or design by name. */
double *polar_quality(arena *a, size_t n, polar_construction construction, double design);

/* All n positions, the most reliable first. Refuses as polar_quality does. */
uint32_t *polar_rank(arena *a, size_t n, polar_construction construction, double design);

/* A design that suits k information bits in n: 1.3 dB above the capacity of BPSK. */
double polar_default_design(polar_construction construction, size_t n, size_t k);

#endif
