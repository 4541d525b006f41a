/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Kalman filters for what drifts during a burst: the timing, and the carrier's phase and gain. */
#ifndef PHYFEC_RADIO_BURST_TRACKER_H
#define PHYFEC_RADIO_BURST_TRACKER_H

#include "radio/complex.h"

#include <stdbool.h>
#include <stddef.h>

/* A value that moves at a nearly steady rate, and how well both are known. */
typedef struct {
    cdouble value, rate;
    double value_variance, covariance, rate_variance;
} tracker;

/* Moves on by `steps`, and adds to the two variances. */
void tracker_advance(tracker *t, double steps, double value_noise, double rate_noise);

/* Takes in a measurement that is `surprise` more than the value. */
void tracker_correct(tracker *t, cdouble surprise, double variance);

/* What one group of symbols shows of the channel's gain. */
typedef struct {
    cfloat gain;
    float variance;
} reading;

/* A track holds the logarithm of the gain at each group, so that its imaginary part is the phase,
 * unwrapped. `wander` is the variance that it gains from one group to the next, in noise of
 * `variance` a symbol. */
typedef struct {
    double variance, wander;
} carrier_model;

/* The steadiest model that fits the readings; it overwrites `track`. */
carrier_model carrier_choose(const reading *readings, size_t groups, double variance,
                             tracker *track);
carrier_model carrier_steady(double variance);

static inline bool carrier_is_steady(carrier_model model)
{
    return model.wander <= carrier_steady(model.variance).wander;
}

/* Estimates each group's value from the readings both before and after it. */
void carrier_smooth(const reading *readings, size_t groups, carrier_model model, tracker *track);

static inline cfloat carrier_gain(cdouble logarithm)
{
    const float size = expf(fmaxf(-4, fminf((float)creal(logarithm), 4)));
    const float phase = (float)cimag(logarithm);
    return cf(size * cosf(phase), size * sinf(phase));
}

/* The mean frequency along a track, in cycles a group. */
static inline double carrier_frequency(const tracker *track, size_t groups)
{
    return cimag(track[groups - 1].value - track[0].value) / (2 * PI * (double)(groups - 1));
}

#endif
