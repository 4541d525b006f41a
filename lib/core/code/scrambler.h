/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys `scramble` and `llr`: what lies between a family's own bits and the channel. */
#ifndef PHYFEC_CODE_SCRAMBLER_H
#define PHYFEC_CODE_SCRAMBLER_H

#include "base/soft.h"
#include "keys/keys.h"

/* Never written after it is made. */
typedef struct {
    const soft_kernels *kernels;
    const uint8_t *sequence; /* for a frame; NULL if there is no scrambling */
    double llr;              /* of a value of 1; 0 if the scale is free */
} scrambler;

scrambler scrambler_read(arena *a, const key_values *keys, size_t frame_bits);

static inline bool scrambler_is_idle(const scrambler *s) { return !s->sequence && s->llr == 0; }

/* Each takes `count` of a frame's places, from `first` on. */
void scrambler_send(const scrambler *s, size_t first, size_t count, uint8_t *bits);

/* Writes to `room`, which has a float for each place, unless the scrambler is idle. */
phyfec_soft scrambler_receive(const scrambler *s, size_t first, size_t count, phyfec_soft soft,
                              void *room);

#endif
