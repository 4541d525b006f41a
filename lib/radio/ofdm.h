/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One OFDM symbol, between samples and carriers. */
#ifndef PHYFEC_RADIO_OFDM_H
#define PHYFEC_RADIO_OFDM_H

#include "radio/stream.h"

typedef struct {
    size_t size;
    const fft *fft;
    cfloat *time, *bins;
} ofdm;

ofdm *ofdm_create(arena *a, size_t size);

/* Where a symbol lies. Lengths are in samples. */
typedef struct {
    double start;         /* of the part after the prefix */
    double early;         /* how far into the prefix the transform reaches */
    double frequency;     /* of carrier 0, in cycles a sample */
    double origin, phase; /* a sample, and that carrier's phase there in cycles */
} ofdm_place;

/* Gives the `count` carriers from -count / 2 up, each at its amplitude in the samples times the
 * transform's size. They are 0, and the result is false, unless the symbol lies in the stretch. */
bool ofdm_demodulate(const ofdm *o, stretch in, ofdm_place at, size_t count, cfloat *carriers);

/* One period, as the sum of such carriers. It lives until the next call. */
const cfloat *ofdm_modulate(const ofdm *o, const cfloat *carriers, size_t count);

/* Takes a symbol out of the stream, with `prefix` samples before it. It spoils `carriers`. */
void ofdm_cancel(const ofdm *o, stretch in, ofdm_place at, double prefix, size_t count,
                 cfloat *carriers);

/* The mean of each value and those within `reach` of it. */
void carriers_smooth(const cfloat *in, size_t count, size_t reach, cfloat *out);

#endif
