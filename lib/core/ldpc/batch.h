/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decoding many frames at once, one in each lane, with the results of engine_decode. A lane whose
 * frame has finished takes the next. */
#ifndef PHYFEC_LDPC_BATCH_H
#define PHYFEC_LDPC_BATCH_H

#include "ldpc/engine.h"

/* Frames are fetched in order, and delivered as they finish. Both calls may use the engine. */
typedef struct {
    /* As for engine_decode, and left alone until the lane is delivered; NULL passes the frame over.
     */
    const int8_t *(*fetch)(void *user, size_t frame, size_t lane);
    void (*deliver)(void *user, size_t frame, size_t lane, ldpc_outcome outcome);
    void *user;
    uint8_t *word; /* which is filled in before each delivery */
} ldpc_frames;

typedef struct ldpc_batch ldpc_batch;

/* NULL, and no failure, where a single frame fills the lanes as well. */
ldpc_batch *ldpc_batch_create(arena *a, ldpc_engine *e);

size_t ldpc_batch_lanes(const ldpc_batch *b);

/* False, with nothing done, if so few frames would gain nothing. */
bool ldpc_batch_decode(ldpc_batch *b, const ldpc_frames *frames, size_t count, int iterations);

#endif
