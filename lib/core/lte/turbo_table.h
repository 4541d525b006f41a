/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sizes of LTE's turbo code, and their interleavers. */
#ifndef PHYFEC_LTE_TURBO_TABLE_H
#define PHYFEC_LTE_TURBO_TABLE_H

#include "turbo/code.h"

#define LTE_TURBO_SIZES 188

extern const turbo_size lte_turbo_sizes[LTE_TURBO_SIZES];

/* The smallest that holds so many bits, or the largest. */
const turbo_size *lte_turbo_size_for(size_t bits);

/* The size that the key `name` gives; or NULL, after a refusal that names the nearest. */
const turbo_size *lte_turbo_size_named(arena *a, const char *name, size_t bits);

#endif
