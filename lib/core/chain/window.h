/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two words of phyfec/sliding.h, as bits. */
#ifndef PHYFEC_CHAIN_WINDOW_H
#define PHYFEC_CHAIN_WINDOW_H

#include "chain/block.h"

/* `ranked` holds a word's positions, the best first; its segments must fit. */
typedef struct {
    size_t n;
    const uint32_t *ranked;
    size_t bits[2]; /* of A and of the copy */
    phyfec_crc crcs[2];
    size_t lists[2];
    float min_reliability;
} first_word_spec;

typedef struct first_word first_word;

first_word *first_word_create(arena *a, const first_word_spec *spec);
void first_word_encode(first_word *word, const uint8_t *const payloads[2], uint8_t *codeword);
void first_word_decode(first_word *word, phyfec_soft soft, uint8_t *const payloads[2],
                       phyfec_result *const results[2]);

typedef struct {
    size_t n;
    const uint32_t *ranked;
    size_t bits, shared_bits;
    phyfec_crc crc;
    bool shared_on_weakest; /* else on the first positions */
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
