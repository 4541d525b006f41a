/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A rate matcher as a table of where each sent bit comes from. Interleaving, puncturing,
 * shortening and repetition all reduce to this; a standard only has to fill it in. */
#ifndef PHYFEC_BASE_RATE_MAP_H
#define PHYFEC_BASE_RATE_MAP_H

#include "base/arena.h"

typedef struct {
    size_t codeword_bits, sent_bits;
    uint32_t *source; /* for each sent bit, its place in the codeword */
    size_t zero_count;
    uint32_t *zeros; /* unsent places that hold 0; there is room for the whole codeword */
} rate_map;

/* With `source` still to be filled, and no zeros. */
rate_map *rate_map_create(arena *a, size_t codeword_bits, size_t sent_bits);

void rate_map_select(const rate_map *map, const uint8_t *codeword, uint8_t *sent);

/* The reverse, for a map without repeats. It leaves the unsent places alone. */
void rate_map_place(const rate_map *map, const int8_t *sent, int8_t *codeword);

#endif
