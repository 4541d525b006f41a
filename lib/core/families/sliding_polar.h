/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The state of the `sliding-polar` family, whose words phyfec/sliding.h takes one at a time. */
#ifndef PHYFEC_FAMILIES_SLIDING_POLAR_H
#define PHYFEC_FAMILIES_SLIDING_POLAR_H

#include "code/family.h"
#include "polar_chain/second_word.h"

typedef struct {
    size_t a_bits, b_bits, shared_bits, first_bits, second_bits;
    float amplitudes[2];
    polar_block *first;
    second_word *second;
    uint8_t *messages; /* of the first word: A, and then the copy */
} sliding_window;

extern const code_family sliding_polar_family;

/* Leaves the bits in `messages`, and gives a result for A and one for the copy. */
void sliding_decode_first(sliding_window *w, phyfec_soft soft, phyfec_result results[2]);

#endif
