/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lists with ranges, as in 3+14-23. */
#ifndef PHYFEC_KEYS_RANGES_H
#define PHYFEC_KEYS_RANGES_H

#include "base/arena.h"

/* Reads "first-last" or one value, in decimal or 0x, up to the end or a +. Returns what follows, or
 * NULL if the text is no such thing or the range falls. */
const char *range_read(const char *text, uint64_t *first, uint64_t *last);

/* Sets marks[i] for each place in `text`, which is the value of the key `name`. Refuses a repeat,
 * and a place that is not below `limit`, which the message calls `limit_name`. Adds to `count`. */
bool ranges_mark(arena *a, const char *name, const char *text, const char *limit_name, size_t limit,
                 bool *marks, size_t *count);

#endif
