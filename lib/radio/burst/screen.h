/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A cheap test for where a preamble may lie, at any carrier offset.
 *
 * A sample times the conjugate of an earlier one keeps only a constant phase of the offset, so such
 * products can be correlated with the preamble's own. The test adds up the powers for a few lags,
 * and passes about one position of noise in a thousand. */
#ifndef PHYFEC_RADIO_BURST_SCREEN_H
#define PHYFEC_RADIO_BURST_SCREEN_H

#include "radio/burst/layout.h"
#include "radio/fft.h"

enum {
    PERIOD = 2 * CHIPS, /* in samples: format 1's preamble, and a third of format 2's */
    SCREEN_SPAN = 896,  /* samples read at a time; the shortest burst must outlast them */
    SCREEN_HOP = 632,   /* and the positions that they serve */
    SCREEN_MOST_HINTS = 16
};

typedef struct screen screen;

typedef struct {
    int offset;    /* from the first of the samples */
    bool repeated; /* found in the sum over format 2's three periods, so up to two of them back */
} hint;

/* `waveform` is one period. */
screen *screen_create(arena *a, const float *waveform);

/* Takes the next span, at a power of about 1, and returns how many hints it wrote. A `quick` look
 * costs half, and misses preambles below an Es/N0 of about 0 dB. */
size_t screen_span(screen *s, const cfloat *samples, bool quick, hint *hints);

#endif
