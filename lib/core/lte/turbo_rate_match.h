/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 5.1.4.1: rate matching for turbo codes. */
#ifndef PHYFEC_LTE_TURBO_RATE_MATCH_H
#define PHYFEC_LTE_TURBO_RATE_MATCH_H

#include "base/rate_map.h"

#define LTE_VERSIONS 4

/* A circular buffer, without the dummy and filler bits that are never sent. */
typedef struct {
    size_t length;
    uint16_t *bits; /* for each position, its place in the codeword */
    size_t starts[LTE_VERSIONS];
} lte_turbo_buffer;

/* For a block of `k` bits that opens with `fillers`. `limit` is Ncb, or 0 for the whole. */
bool lte_turbo_buffer_create(arena *a, size_t k, size_t fillers, size_t limit,
                             lte_turbo_buffer *out);

/* Of E bits from that buffer. */
rate_map *lte_turbo_rate_map(arena *a, const lte_turbo_buffer *buffer, size_t k, size_t fillers,
                             size_t rv, size_t e);

#endif
