/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A rate matcher for any polar code: an interleaver drawn from a linear congruential generator,
 * and a circular buffer. */
#ifndef PHYFEC_POLAR_CHAIN_CONGRUENTIAL_H
#define PHYFEC_POLAR_CHAIN_CONGRUENTIAL_H

#include "base/rate_map.h"

#define CONGRUENTIAL_MAX_SENT (1 << 20)

/* s_0 = seed and s_(i+1) = (multiplier x s_i + increment) mod modulus. */
typedef struct {
    uint32_t seed, multiplier, increment;
    uint64_t modulus; /* 1 to 2^32 */
    bool reverse;
    size_t buffer; /* how many of the interleaved bits go round; 0 for all */
} congruential;

/* Sends the n bits in rising order of s_i, equal ones by rising i; or all that backwards. Refuses
 * a buffer longer than n. */
rate_map *congruential_rate_map(arena *a, size_t n, size_t e, congruential generator);

#endif
