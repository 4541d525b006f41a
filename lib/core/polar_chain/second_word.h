/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The second word of phyfec/sliding.h, which a copy of its first bits may help to decode. */
#ifndef PHYFEC_POLAR_CHAIN_SECOND_WORD_H
#define PHYFEC_POLAR_CHAIN_SECOND_WORD_H

#include "polar_chain/block.h"

typedef struct {
    size_t n;
    const uint32_t *ranked; /* the best position first */
    size_t bits, shared_bits;
    crc_spec crc;
    bool shared_on_weakest; /* else on the first positions */
    bool transposed, crc_on_best;
    polar_receiver alone, helped;
    bool help_first;
} second_word_spec;

typedef struct second_word second_word;

second_word *second_word_create(arena *a, const second_word_spec *spec);
void second_word_encode(second_word *word, const uint8_t *payload, uint8_t *codeword);

/* As phyfec_sliding_decode_second. */
bool second_word_decode(second_word *word, phyfec_soft soft, const uint8_t *copy, uint8_t *payload,
                        phyfec_result *result);

#endif
