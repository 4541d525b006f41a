/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The reader of phyfec/numbers.h, as a part of other objects. */
#ifndef PHYFEC_TEXT_NUMBERS_H
#define PHYFEC_TEXT_NUMBERS_H

#include "base/arena.h"
#include "text/word.h"

#include <phyfec/numbers.h>

/* `gaps` has each value's GAP_ marks. Returning false stops the reading, and is no failure. */
typedef bool numbers_sink(void *user, uint32_t line, const double *values, const uint8_t *gaps,
                          size_t count);

phyfec_numbers *numbers_create(arena *a, phyfec_numbers_kind kind, size_t frame, numbers_sink *sink,
                               void *user);

/* The last line that has been read. */
uint32_t numbers_line(const phyfec_numbers *reader);

#endif
