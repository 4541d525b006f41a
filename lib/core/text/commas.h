/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether a line's commas part numbers, mark decimals or part thousands. */
#ifndef PHYFEC_TEXT_COMMAS_H
#define PHYFEC_TEXT_COMMAS_H

#include "text/line.h"

typedef struct {
    char mark;   /* the decimal one: '.', ',', or 0 if the line could have either */
    bool splits; /* whether commas in words part numbers */
    bool proved; /* whether the line alone shows the mark */
} comma_reading;

/* `known` is the mark that other lines have shown, or 0. `column` says that the row before had one
 * value. */
comma_reading commas_read(const text_line *line, phyfec_numbers_kind kind, char known, bool column);

#endif
