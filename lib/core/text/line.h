/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A line as words. A comma with a word on each side stays inside it, for the reader to judge. */
#ifndef PHYFEC_TEXT_LINE_H
#define PHYFEC_TEXT_LINE_H

#include "text/word.h"

#include <phyfec/numbers.h>

#define LINE_LONGEST 65536 /* a longer one is taken in parts */

typedef struct {
    size_t count;
    size_t before, after; /* empty cells at each end */
    char parting;         /* the first ';', tab or ',' that stands beside a word; else 0 */
    bool celled;          /* whether it has a ';' or a tab between two words */
    bool bracketed;       /* whether a word stands in brackets */
    uint8_t gap;          /* after the last word; and before the first, when it is split */
    unsigned depth;       /* of brackets; likewise */
    text_word words[LINE_LONGEST];
} text_line;

/* Blanks out its comments. True if the last runs to the end. */
bool line_strip(char *text, size_t length);

/* The characters before the bracket of "H = [1 0" or "array([[1, 0"; else 0. */
size_t line_opening(const char *text, size_t length, phyfec_numbers_kind kind);

void line_split(const char *text, size_t length, phyfec_numbers_kind kind, text_line *line);

typedef enum {
    LINE_DATA,
    LINE_TITLE,
    LINE_INDEXED, /* names of columns, the first of which numbers the rows */
    LINE_DOUBTFUL /* a title, or data */
} line_role;

/* Of a line that has words, and no data before it. */
line_role line_judge(const text_line *line, phyfec_numbers_kind kind, bool after_title);

#endif
