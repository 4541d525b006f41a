/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A change of sample rate by FFTW, in overlapping blocks. */
#ifndef PHYFEC_RADIO_RESAMPLER_H
#define PHYFEC_RADIO_RESAMPLER_H

#include "radio/fft.h"

typedef struct {
    size_t hop_in, hop_out; /* their ratio is the one that is made */
    size_t held;
    const fft *forward, *backward;
    cfloat *input, *spectrum, *kept, *output;
    float *shape;
} resampler;

/* `ratio` is the output's rate over the input's. It is met exactly for round rates. */
resampler *resampler_create(arena *a, double ratio);

static inline size_t resampler_wants(const resampler *r) { return r->forward->size - r->held; }

/* Takes no more than it wants. Returns `hop_out` samples, which are not delayed, or NULL. */
const cfloat *resampler_take(resampler *r, const cfloat *samples, size_t count);

#endif
