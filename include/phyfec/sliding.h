/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A sliding window across two polar codewords. The first word carries message A and a copy of the
 * first bits of message B, each under a CRC. The second carries all of B, and its decoder may take
 * the copy as known. The two words may be sent and received by different objects. An object serves
 * one thread at a time. */
#ifndef PHYFEC_SLIDING_H
#define PHYFEC_SLIDING_H

#include <phyfec/error.h>
#include <phyfec/result.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

typedef struct phyfec_sliding phyfec_sliding;

typedef struct {
    const char *description; /* in standard form */
    size_t a_bits, b_bits;
    size_t shared_bits; /* the first bits of B */
    size_t first_bits, second_bits;
    unsigned figures; /* as in phyfec_code_info */
} phyfec_sliding_info;

/* From a description such as "sliding-polar:n=1024,payload=496+496,shared=64". NULL on failure. */
phyfec_sliding *phyfec_sliding_create(const char *description, phyfec_error *error);

const phyfec_sliding_info *phyfec_sliding_describe(const phyfec_sliding *window);

/* Each writes a word as BPSK symbols at that word's power, positive for 1. `shared` may point to B
 * itself. A byte that is not 0 or 1 is refused. */
phyfec_status phyfec_sliding_encode_first(phyfec_sliding *window, const uint8_t *a,
                                          const uint8_t *shared, float *symbols,
                                          phyfec_error *error);
phyfec_status phyfec_sliding_encode_second(phyfec_sliding *window, const uint8_t *b, float *symbols,
                                           phyfec_error *error);

/* Gives A and the copy, each with its own verdict. The figures are those of the whole word. */
void phyfec_sliding_decode_first(phyfec_sliding *window, phyfec_soft soft, uint8_t *a,
                                 phyfec_result *a_result, uint8_t *copy,
                                 phyfec_result *copy_result);

/* `copy` is NULL where it was lost or rejected; any byte but 0 in it is a 1. B's CRC has to pass
 * with or without it. Unless the description says help=first, the word is tried alone first, and a
 * copy never replaces what passes alone: if another word passes with it, B is `ambiguous`. Returns
 * whether B was accepted with the copy's help. */
bool phyfec_sliding_decode_second(phyfec_sliding *window, phyfec_soft soft, const uint8_t *copy,
                                  uint8_t *b, phyfec_result *result);

void phyfec_sliding_destroy(phyfec_sliding *window);

PHYFEC_END_API
#endif
