/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a preamble to soft values, one burst at a time.
 *
 * Samples are turned into symbols in stretches as they arrive, following the timing and the
 * channel, so that few need be kept. The carrier is recovered when the burst is whole. */
#ifndef PHYFEC_RADIO_BURST_DEMODULATOR_H
#define PHYFEC_RADIO_BURST_DEMODULATOR_H

#include "radio/burst/detector.h"

#include <phyfec/burst.h>

typedef struct demodulator demodulator;

demodulator *demodulator_create(arena *a, const burst_layout *layout, tone_finder *tones);

/* Begins a burst, if its header can be read. `swapped` says how to try I and Q first, and is left
 * as they were found. */
bool demodulator_begin(demodulator *d, const sample_window *window, const preamble *found,
                       bool *swapped);

/* Takes what it can from the window, and returns whether the burst is whole. If no more will come,
 * the burst has `ended` there. */
bool demodulator_advance(demodulator *d, const sample_window *window, bool ended);

/* The first sample that is still needed. */
int64_t demodulator_sample(const demodulator *d);

const burst_header *demodulator_header(const demodulator *d);

/* Fills in what is known of the burst before decoding, in the window's samples, and returns its
 * descrambled soft values. Those of symbols that have not arrived are 0. All of it lives until the
 * next burst begins. */
const float *demodulator_end(demodulator *d, phyfec_burst *burst);

#endif
