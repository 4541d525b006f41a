/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 5.3.3 and 5.4.3: blocks of 1 to 11 bits, decoded by maximum likelihood. */
#ifndef PHYFEC_NR_SHORT_BLOCK_H
#define PHYFEC_NR_SHORT_BLOCK_H

#include "base/arena.h"
#include "simd/dispatch.h"

#include <phyfec/result.h>
#include <phyfec/soft.h>

#define NR_SHORT_MAX_PAYLOAD 11
#define NR_SHORT_LENGTH 32

typedef struct nr_short_block nr_short_block;

/* `qm` shapes the codes of 1 and 2 bits. Their placeholder y repeats the bit before, and x is 1. */
nr_short_block *nr_short_block_create(arena *a, size_t payload_bits, size_t e, size_t qm,
                                      float min_reliability);

void nr_short_block_encode(const nr_short_block *code, const uint8_t *payload, uint8_t *sent);
void nr_short_block_decode(nr_short_block *code, phyfec_soft soft, uint8_t *payload,
                           phyfec_result *result);

/* Correlates with every codeword: a Hadamard transform over the payload's first five bits, for each
 * value of the others. */
enum { SHORT_LANES = 8, SHORT_BINS = 32, SHORT_GROUPS = 8 };

typedef struct {
    float signs[SHORT_GROUPS][NR_SHORT_LENGTH][SHORT_LANES];
    float scores[SHORT_GROUPS][SHORT_BINS][SHORT_LANES];
    float barred[SHORT_GROUPS][SHORT_BINS]
                [SHORT_LANES]; /* very low for a payload that is too long */
    uint16_t
        rows[NR_SHORT_LENGTH]; /* the payload bits that each coded bit sums, the first lowest */
    size_t groups;
} short_search;

typedef struct {
    float best, second;
    unsigned word;
} short_choice;

typedef struct {
    short_choice (*search)(short_search *s, const float *values);
} short_kernels;

KERNEL_DECLARE(short_kernels, short_ops);

#endif
