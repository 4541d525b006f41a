/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear equaliser, worked out in the frequency domain from a known channel; and what the same
 * samples say of that channel's error, once their symbols are known or guessed.
 *
 * It takes a stretch of symbols at a time, in a frame of twice the length. The channel includes the
 * pulse and has two taps a symbol, so the noise is white, and the equaliser is the matched filter
 * too. */
#ifndef PHYFEC_RADIO_BURST_EQUALISER_H
#define PHYFEC_RADIO_BURST_EQUALISER_H

#include "radio/fft.h"

enum {
    STRETCH = 128,            /* symbols */
    FRAME_MARGIN = 64,        /* symbols before and after them */
    FRAME = 4 * STRETCH,      /* samples */
    CHANNEL_REACH = 20,       /* symbols to each side of the strongest path */
    TAPS = 4 * CHANNEL_REACH, /* of which TAPS / 2 is that path's */
    PREDICTOR = 24,           /* errors from which the next is foretold */
    PAST = 2 * CHANNEL_REACH  /* symbols before a stretch that a comparison needs */
};

typedef struct equaliser equaliser;

equaliser *equaliser_create(arena *a);

/* Where the next frame's samples go, and the call that takes them. */
cfloat *equaliser_frame(equaliser *e);
void equaliser_load(equaliser *e);

void equaliser_set_channel(equaliser *e, const cfloat *taps);

/* For noise of this variance in a sample. Returns that in a symbol, which has a gain of 1. */
double equaliser_set_noise(equaliser *e, double noise);

/* Returns the stretch's symbols, with a margin to each side, until the next call of any kind. */
const cfloat *equaliser_run(equaliser *e);

/* The autocorrelation of the least mean square error, for lags from 0 to PREDICTOR. */
const cfloat *equaliser_errors(equaliser *e);

typedef struct {
    cfloat error[TAPS]; /* what the taps lack, with noise; of which `trust` shows, on average */
    double trust;
    double energy; /* of the symbols */
    double noise;  /* in a sample, without what the error explains */
    cfloat factor; /* on the channel, which was allowed for, with `any_gain`; else 1 */
} comparison;

/* Compares `count` symbols' worth of the frame, from CHANNEL_REACH before the stretch's symbol
 * `first`, with what the channel makes of `sent`: the stretch's symbols, after PAST earlier ones.
 */
typedef struct {
    const cfloat *sent;
    size_t first, count;
    double doubt, share; /* the variance of each symbol, and its ratio to the noise's */
    bool any_gain;       /* they are known but for a factor */
} guess;

void equaliser_compare(equaliser *e, guess g, comparison *out);

#endif
