/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One word of a line, and the numbers that it can be read as. */
#ifndef PHYFEC_TEXT_WORD_H
#define PHYFEC_TEXT_WORD_H

#include "text/ascii.h"

/* What stands before a word. */
enum {
    GAP_SEMICOLON = 1,
    GAP_CLOSING_BRACKET = 2,
    GAP_EMPTY_CELL = 4,
    GAP_NONE = 8 /* within a run of bits */
};

typedef struct {
    const char *text;
    uint32_t length;
    uint8_t gap;
    bool quoted;
} text_word;

/* Whether it is a number with this decimal mark, '.' or ','. The other may part thousands, as may
 * an apostrophe or GROUP_SPACE. `value` may be NULL. */
bool word_read(text_word w, char mark, double *value);

/* Whether it holds only 0 and 1. */
bool word_is_bits(text_word w);

/* Takes what stands before the first comma out of `w`. */
text_word word_take_item(text_word *w);

/* Whether its commas part numbers that are written plainly: "5,12", but not "5,012". */
bool word_is_list(text_word w);

/* Compares without regard to case with words that are parted by '|'. */
bool word_is_one_of(text_word w, const char *words);

#endif
