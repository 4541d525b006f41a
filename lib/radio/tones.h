/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finding a line in a spectrum, and taking lines out: a radio's DC, or a carrier in the band. */
#ifndef PHYFEC_RADIO_TONES_H
#define PHYFEC_RADIO_TONES_H

#include "radio/fft.h"

#define TONES_MOST_SAMPLES 8192

typedef struct tone_finder tone_finder;

typedef struct {
    double frequency; /* cycles a sample, from -1/2 to 1/2 */
    float power;      /* the squared magnitude of the samples' sum, once turned to 0 Hz */
} tone;

tone_finder *tone_finder_create(arena *a);

/* The strongest of at least `bins` frequencies, which are no fewer than the samples. */
tone tone_strongest(tone_finder *f, const cfloat *samples, size_t count, size_t bins);

/* Improves a frequency that is within one part in `count`. */
tone tone_refine(tone_finder *f, const cfloat *samples, size_t count, double frequency);

/* Subtracts every line that stands clear of the spectrum round it, and returns how many. Each takes
 * one part in `count` of the rest with it. */
size_t tones_remove(tone_finder *f, cfloat *samples, size_t count);

#endif
