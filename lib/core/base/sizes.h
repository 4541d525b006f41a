/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Integer arithmetic on sizes. */
#ifndef PHYFEC_BASE_SIZES_H
#define PHYFEC_BASE_SIZES_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t size_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t size_max(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t ceil_div(size_t a, size_t b) { return (a + b - 1) / b; }
static inline size_t round_up(size_t a, size_t step) { return ceil_div(a, step) * step; }

#endif
