/* SPDX-License-Identifier: GPL-3.0-or-later */
/* List Viterbi decoding of one ring: the paths that leave a given state and come back to it, in
 * order of cost. Each path after the first is an earlier one with one more detour, so it takes one
 * walk along the frame and no second pass. */
#ifndef PHYFEC_CONV_RING_H
#define PHYFEC_CONV_RING_H

#include "conv/viterbi.h"

#define CONV_NO_PATH INT32_MAX

typedef struct conv_ring conv_ring;

/* Gives up to `capacity` paths of a ring. `deltas` is borrowed while a ring is open. */
conv_ring *conv_ring_create(arena *a, const conv_trellis *trellis, size_t capacity,
                            int16_t *deltas);

/* Runs a pass from `state`, and returns the cost of the first path. */
int32_t conv_ring_open(conv_ring *ring, const conv_step_costs *costs, unsigned state);

/* The word of the path whose cost was returned last. */
const uint64_t *conv_ring_take(conv_ring *ring);

/* After a take: the cost of the next path, or CONV_NO_PATH. */
int32_t conv_ring_advance(conv_ring *ring);

#endif
