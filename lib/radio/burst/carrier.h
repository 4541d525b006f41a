/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The common gain and phase of a burst's symbols, from readings both before and after each. */
#ifndef PHYFEC_RADIO_BURST_CARRIER_H
#define PHYFEC_RADIO_BURST_CARRIER_H

#include "radio/burst/tracker.h"

#include <stdbool.h>
#include <stddef.h>

/* What one group of symbols shows of the gain. */
typedef struct {
    cfloat gain;
    float variance;
} reading;

/* An oscillator's phase wanders, so what is tracked is the logarithm of the gain, which gains a
 * variance of `wander` from one group to the next. A `fading` gain curves smoothly, through zero
 * too, so it is tracked as it is. `variance` is that of the noise on a symbol. */
typedef struct {
    double variance, wander;
    bool fading;
} carrier_model;

typedef struct {
    tracker state;
    cfloat surprise; /* the reading less what was expected */
    bool jumped;     /* from the group before, as when a radio's gain is changed */
} carrier_point;

carrier_model carrier_steady(double variance);

static inline bool carrier_is_steady(carrier_model model)
{
    return !model.fading && model.wander <= carrier_steady(model.variance).wander;
}

/* The steadiest model that fits the readings. `track` is room to work in, here and below. */
carrier_model carrier_choose(const reading *readings, size_t groups, double variance,
                             carrier_point *track);

/* Writes each group's gain. Its variance is 0, except next to a jump. */
void carrier_smooth(const reading *readings, size_t groups, carrier_model model,
                    carrier_point *track, reading *gains);

/* The mean frequency of such gains, in cycles a group. */
double carrier_frequency(const reading *gains, size_t groups);

#endif
