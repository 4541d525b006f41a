/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the parts of a demodulator share. */
#ifndef PHYFEC_RADIO_BURST_STATE_H
#define PHYFEC_RADIO_BURST_STATE_H

#include "radio/burst/channel.h"
#include "radio/burst/demodulator.h"
#include "radio/burst/feed.h"
#include "radio/burst/recovery.h"

#include <string.h>

#define LEAST_NOISE 2e-5 /* in a sample, of a signal with a power of 1/2 */
#define FITTED 3         /* stretches from which the channel is first found */

struct demodulator {
    feed feed;
    channel channel;
    recovery burst;
    equaliser *equaliser;
    buffer soft;
    cfloat sent[PAST + STRETCH]; /* the latest decisions, at their gain */
    cfloat mirrored[MAX_TRAINING + STRETCH];
    double gain_power, tuned_power; /* the latest stretch's; that which the equaliser assumes */
    float symbol_noise;
    cfloat gain, last_gain; /* of the latest two stretches */
    unsigned close;         /* stretches still to be taken in hops */
    double unseen;          /* stretches since the channel was moved on */
};

/* training.c: from the preamble to the header, and then to all that the header adds. */
bool train_for_header(demodulator *d, const burst_format *format, bool swapped);
void train_for_data(demodulator *d);

/* pursuit.c: the burst from its first symbol on, a stretch or what is left at a time. */
void pursuit_begin(demodulator *d);
void pursuit_take(demodulator *d, size_t groups);

/* Sets the equaliser to the channel as it is known now. */
static inline void tune(demodulator *d)
{
    d->tuned_power = fmax(d->gain_power, 1e-4);
    equaliser_set_channel(d->equaliser, d->channel.taps);
    const double noise = fmax(d->channel.noise / d->tuned_power, LEAST_NOISE);
    d->symbol_noise = (float)(equaliser_set_noise(d->equaliser, noise) * d->tuned_power);
}

/* The stretch that starts at symbol `first`, to the same place in `symbols`. */
static inline void equalise(demodulator *d, size_t first, cfloat *symbols)
{
    feed_frame(&d->feed, first, d->equaliser);
    memcpy(symbols + first, equaliser_run(d->equaliser), STRETCH * sizeof *symbols);
    for (size_t g = 0; g < STRETCH_GROUPS; g++)
        d->burst.noise[first / GROUP + g] = d->symbol_noise;
}

#endif
