/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Undoes a rate map. It is never written after it is made, so threads may share one. */
#ifndef PHYFEC_BASE_DEMATCHER_H
#define PHYFEC_BASE_DEMATCHER_H

#include "base/rate_map.h"

#include <phyfec/soft.h>

typedef struct dematcher dematcher;

dematcher *dematcher_create(arena *a, const rate_map *map);

/* A value for each bit of the codeword, with 0 for one that was not sent, at the input's scale
 * unless the sums would overflow. Returns how far the repeats agree: the total magnitude after
 * adding them over that before, or 1 if there are none. */
float dematcher_run(const dematcher *d, phyfec_soft received, float *codeword);

#endif
