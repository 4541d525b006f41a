/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The search for low-weight codewords. */
#ifndef PHYFEC_GUARD_SEARCH_H
#define PHYFEC_GUARD_SEARCH_H

#include "guard/word_set.h"

typedef struct word_search word_search;

word_search *search_create(arena *a, const ldpc_matrix *h, uint64_t seed);

/* One trial, which leaves the set sorted. */
void search_try(word_search *s, word_set *found);

#endif
