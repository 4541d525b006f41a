/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A burst's samples, made ready for the equaliser: without tones, the receiver's IQ imbalance or
 * the carrier offset, at a power near 1, and at the transmitter's own clock. */
#ifndef PHYFEC_RADIO_BURST_FEED_H
#define PHYFEC_RADIO_BURST_FEED_H

#include "radio/burst/detector.h"
#include "radio/burst/equaliser.h"
#include "radio/burst/tracker.h"

enum { FEED_SLACK = 2 * FRAME };

/* Samples count from the burst's start, and symbols from its first. */
typedef struct {
    int64_t start; /* in the window */
    size_t pivot;  /* the sample whose phase a change of frequency leaves alone */
    double frequency;
    bool swapped; /* I and Q are, so every sample is conjugated first */
    cfloat image; /* the share of its conjugate that each then holds */
    float scale;
    tracker timing; /* the symbols by which the one at `symbol` is late, and the change a symbol */
    size_t symbol;
    size_t framed; /* the symbol of the equaliser's frame */

    int64_t first, end; /* of the samples held, with silence for FEED_SLACK to each side */
    cfloat cleared[TONES_MOST_SAMPLES], ready[TONES_MOST_SAMPLES + 2 * FEED_SLACK];
    tone_finder *tones;
    const pulse_filter *interpolator;
    const filter_kernels *filters;
} feed;

bool feed_init(arena *a, feed *f, tone_finder *tones);

/* Fetches the training, which is in the window. */
void feed_begin(feed *f, const sample_window *window, const preamble *found);

/* Makes the samples held ready again, after a change above; with `mirror`, their conjugates. */
void feed_prepare(feed *f, bool mirror);

/* Makes sure of the frame at `symbol`, in a burst of `symbols`. False if the window lacks samples;
 * but if it has `ended`, only if it lacks all. */
bool feed_fetch(feed *f, const sample_window *window, size_t symbols, bool ended);

/* Gives the equaliser the frame of the stretch that starts at a symbol. */
void feed_frame(feed *f, size_t symbol, equaliser *e);

/* Moves on by a stretch. With symbols and soft decisions on them, it learns the timing too. */
void feed_advance(feed *f, const cfloat *symbols, const cfloat *decisions, double doubt);

/* The window's first sample that may still be needed. */
int64_t feed_sample(const feed *f);

#endif
