/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Looks for known OFDM symbols at any time and frequency. The stretch is transformed once, in
 * overlapping blocks; each frequency then costs only the transforms back of its own narrow band. */
#ifndef PHYFEC_RADIO_CORRELATOR_H
#define PHYFEC_RADIO_CORRELATOR_H

#include "radio/ofdm.h"

typedef struct correlator correlator;

/* A symbol has `size` samples, and is looked for at `points` places along that length: an even
 * number above the `carriers` of each of the `count` patterns, which lie end to end. A block is
 * `symbols` long, and a carrier is split into so many frequencies. */
correlator *correlator_create(arena *a, size_t size, size_t points, size_t symbols,
                              const cfloat *patterns, size_t count, size_t carriers,
                              size_t most_samples);

/* Returns the number of places; the first is at the stretch's start. */
size_t correlator_load(correlator *c, stretch in);

/* The power with which a pattern fits at each place, with its carrier 0 so many carriers from the
 * centre. */
float *correlator_run(correlator *c, size_t pattern, double carriers);

/* Divides those by their mean nearby, so that noise, tones and gaps give about 1 or less. */
float *correlator_normalise(correlator *c);

/* How far, in places, the true peak lies from the largest of three values. */
static inline double peak_offset(double before, double at, double after)
{
    const double bend = 2 * at - before - after;
    return bend > 0         ? fmax(fmin((after - before) / (2 * bend), 1), -1)
           : after > before ? 1
           : after < before ? -1
                            : 0;
}

#endif
