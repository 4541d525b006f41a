/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Undoes a rate map for a decoder that finds its own scale. Unlike rate_map_combine it clips
 * outliers before adding repeats, as one would drown all its fellows, and leaves every unsent
 * place at 0. */
#ifndef PHYFEC_CHAIN_DEMATCHER_H
#define PHYFEC_CHAIN_DEMATCHER_H

#include "base/rate_map.h"

typedef struct dematcher dematcher;

dematcher *dematcher_create(arena *a, const rate_map *map);

/* `codeword` must hold 0 at the unsent places, which are not written. Returns how far the repeats
 * agree: the sum of magnitudes after adding them over the sum before, or 1 if there are none. */
float dematcher_run(dematcher *d, phyfec_soft received, float *codeword);

#endif
