/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows a channel through a burst, with a Kalman filter on each tap.
 *
 * A tap is taken to stand still until its errors keep pointing one way, and counts only as far as
 * it stands clear of its own uncertainty. A flat, steady channel therefore costs next to nothing.
 */
#ifndef PHYFEC_RADIO_BURST_CHANNEL_H
#define PHYFEC_RADIO_BURST_CHANNEL_H

#include "radio/burst/equaliser.h"
#include "radio/burst/tracker.h"

typedef struct {
    cfloat taps[TAPS]; /* as the equaliser should take them now */
    double noise;      /* in a sample */
    double energy;     /* the most that the taps have had */
    unsigned lively;   /* updates to go until it counts as steady again */
    tracker tracks[TAPS];
    cdouble trends[TAPS];
    double speeds[TAPS]; /* the largest squared rate of late */
} channel;

/* Starts from taps, and unless NULL their change in a stretch, with errors of these variances. */
void channel_begin(channel *c, const cfloat *taps, double variance, const cfloat *rates,
                   double rate_variance, double noise);

/* Moves on by some stretches. */
void channel_advance(channel *c, double stretches);

/* Takes in a comparison with the present taps. */
void channel_correct(channel *c, const comparison *seen);

/* The taps take over the common gain's change, which is this share of it in a stretch. */
void channel_take_gain(channel *c, cdouble change);

/* They hand it back, and keep only the change of their shape: while something else follows the
 * gain, the two could otherwise run apart. */
void channel_leave_gain(channel *c);

/* Takes out of an error what a change of gain or of timing would explain, for the same reason. */
void channel_keep_shape(const channel *c, cfloat *error);

/* The squared change of the shape in a stretch. */
double channel_motion(const channel *c);

#endif
