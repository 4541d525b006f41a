/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A Kalman filter for what drifts during a burst: the timing, the channel's taps, and the
 * carrier's phase and gain. */
#ifndef PHYFEC_RADIO_BURST_TRACKER_H
#define PHYFEC_RADIO_BURST_TRACKER_H

#include "radio/complex.h"

/* A value that moves at a nearly steady rate, and how well both are known. */
typedef struct {
    cdouble value, rate;
    double value_variance, covariance, rate_variance;
} tracker;

/* Moves on by `steps`, and adds to the two variances. */
static inline void tracker_advance(tracker *t, double steps, double value_noise, double rate_noise)
{
    t->value += steps * t->rate;
    t->value_variance += steps * (2 * t->covariance + steps * t->rate_variance) + value_noise;
    t->covariance += steps * t->rate_variance;
    t->rate_variance += rate_noise;
}

/* Takes in a measurement that is `surprise` more than the value. */
static inline void tracker_correct(tracker *t, cdouble surprise, double variance)
{
    const double share = 1 / (t->value_variance + variance);
    t->value += t->value_variance * share * surprise;
    t->rate += t->covariance * share * surprise;
    t->rate_variance -= t->covariance * t->covariance * share;
    t->covariance *= variance * share;
    t->value_variance *= variance * share;
}

#endif
