/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Seeded payloads and noise for the C tests and benchmarks. */
#ifndef PHYFEC_TESTS_CHANNEL_H
#define PHYFEC_TESTS_CHANNEL_H

#include "base/random.h"

#include <stddef.h>

void channel_random_bits(uint64_t *seed, size_t count, uint8_t *bits);

/* Zero mean and unit variance. */
double channel_gaussian(uint64_t *seed);

/* BPSK of amplitude 1, positive for 1, in white noise. */
void channel_awgn(uint64_t *seed, const uint8_t *bits, size_t count, double esn0_db, float *soft);

/* Rounds soft x gain to within +-127. */
void channel_to_int8(const float *soft, size_t count, float gain, int8_t *out);

/* This thread's CPU time in seconds. */
double cpu_seconds(void);

/* Bytes that malloc has handed out and not got back. */
size_t heap_bytes(void);

#endif
