/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds preambles of both formats, at any carrier offset and level.
 *
 * Only the positions that the screen passes get the full correlation at every frequency. Format 2's
 * preamble is format 1's three times over, so each looks in part like the other: of those found
 * close together, only the strongest counts. */
#ifndef PHYFEC_RADIO_BURST_DETECTOR_H
#define PHYFEC_RADIO_BURST_DETECTOR_H

#include "radio/burst/layout.h"
#include "radio/tones.h"
#include "radio/window.h"

/* The samples before the first that are read, and those after a burst's last symbol. */
enum { DETECTOR_HISTORY = 1024, BURST_TAIL = 24 };

typedef struct detector detector;

typedef struct {
    const burst_format *format;
    int64_t start;    /* the window's sample nearest to the first symbol's peak */
    double frequency; /* cycles a sample of the window */
    float strength;   /* about 1 for noise, and at most the preamble's samples */
} preamble;

detector *detector_create(arena *a, const burst_layout *layout, tone_finder *tones);

/* Gives the next preamble whose training is in the window. */
bool detector_next(detector *d, const sample_window *window, preamble *found);

/* The latest preamble was a burst's, so there is none until its end. During the rest of the
 * burst, only one that is not faint is looked for. */
void detector_confirm(detector *d, const preamble *found, size_t symbols);

/* No preamble that is still to be given starts before this sample. */
int64_t detector_sample(const detector *d);

#endif
