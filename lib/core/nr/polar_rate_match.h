/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 5.4.1: rate matching for polar codes, and the length of the code that goes with it. */
#ifndef PHYFEC_NR_POLAR_RATE_MATCH_H
#define PHYFEC_NR_POLAR_RATE_MATCH_H

#include "base/rate_map.h"

#define NR_POLAR_MAX_SENT 8192

/* The downlink has n_max = 9 and interleaves the encoder's input; the uplink has n_max = 10 and
 * interleaves the coded bits. */
typedef enum { NR_DOWNLINK, NR_UPLINK } nr_link;

typedef enum { NR_REPETITION, NR_PUNCTURING, NR_SHORTENING } nr_selection;

typedef struct {
    nr_link link;
    size_t k, e, n; /* K counts the CRC, but no parity-check bits */
    nr_selection selection;
} nr_polar_sizes;

/* For 0 < k <= e. */
nr_polar_sizes nr_polar_size(nr_link link, size_t k, size_t e);

rate_map *nr_polar_rate_map(arena *a, const nr_polar_sizes *sizes);

/* Sets those of n flags whose positions the rate matching leaves unfit to carry information. */
void nr_polar_mark_unfit(const nr_polar_sizes *sizes, bool *unfit);

#endif
