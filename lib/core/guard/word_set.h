/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lightest codewords met so far, one for each orbit of cyclic shifts. */
#ifndef PHYFEC_GUARD_WORD_SET_H
#define PHYFEC_GUARD_WORD_SET_H

#include "guard/design.h"

#include <phyfec/design.h>

typedef struct {
    const ldpc_matrix *h;
    size_t count;
    phyfec_design_word *words; /* lightest first, up to those added since word_set_sort */
    size_t heaviest;           /* that still has a chance of being kept */
    bool sorted;
    uint64_t *hashes;
} word_set;

word_set *word_set_create(arena *a, const ldpc_matrix *h);

/* At most DESIGN_MAX_WORD positions, in any order. */
void word_set_add(word_set *set, const uint16_t *positions, size_t ones);

/* Sorts the words, and drops all but the lightest PHYFEC_DESIGN_MAX_WORDS. */
void word_set_sort(word_set *set);

#endif
