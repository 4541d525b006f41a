/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A search for the low-weight codewords of an LDPC code, and the choice of guard positions that
 * follows from them. The search is random: it finds words, and proves no lower bound. The same
 * seed and number of trials give the same words on every machine. */
#ifndef PHYFEC_DESIGN_H
#define PHYFEC_DESIGN_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

#define PHYFEC_DESIGN_MAX_WORDS 2048 /* the lightest so many are kept */

typedef struct phyfec_design phyfec_design;

/* A codeword, which stands for all its cyclic shifts within blocks of z bits. */
typedef struct {
    size_t weight; /* of the bits that are sent */
    size_t shifts; /* how many different words they are */
    size_t ones;
    const uint16_t *positions; /* of its ones, from 0 */
} phyfec_design_word;

typedef struct {
    size_t n, k, z;
    uint64_t trials;
    size_t word_count;               /* 0 until a word of at most 255 ones is found */
    const phyfec_design_word *words; /* lightest first */
} phyfec_design_words;

typedef struct {
    size_t count;
    size_t cover; /* the first so many hit every word of the least weight found */
    const uint16_t *positions;
} phyfec_design_guard;

/* For a `wifi-ldpc` or `ldpc` description. It starts from nothing, whatever is shipped. */
phyfec_design *phyfec_design_create(const char *description, uint64_t seed, phyfec_error *error);

/* Runs more trials, of a millisecond or less for most codes. The result lasts until the next. */
const phyfec_design_words *phyfec_design_search(phyfec_design *design, size_t trials);

/* Notes a false detection from an experiment: the codeword's positions at which the decoded word
 * differed from the one sent. Once there are any, the cover is of these and not of the lightest
 * words: in turn, the position that hits most of those left. */
phyfec_status phyfec_design_observe(phyfec_design *design, const uint16_t *positions, size_t count,
                                    phyfec_error *error);

/* The description's own guard_at, then the fewest positions that complete the cover, then the best
 * for heavier words until there are `least`. The result lasts until the next; NULL on failure. */
const phyfec_design_guard *phyfec_design_choose(phyfec_design *design, size_t least,
                                                phyfec_error *error);

void phyfec_design_destroy(phyfec_design *design);

PHYFEC_END_API
#endif
