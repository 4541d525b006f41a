/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a preamble to soft values, one burst at a time.
 *
 * Samples are turned into symbols in stretches as they arrive, following the timing, so that only a
 * few need be kept. The carrier is recovered when the burst is whole (modem/recovery.h). */
#ifndef PHYFEC_RADIO_BURST_DEMODULATOR_H
#define PHYFEC_RADIO_BURST_DEMODULATOR_H

#include "radio/burst/detector.h"
#include "radio/burst/equaliser.h"

#include <phyfec/burst.h>

/* The symbols before and after its own whose samples a demodulator reads. */
#define DEMODULATOR_MARGIN (PULSE_REACH + EQUALISER_REACH + 1)

typedef struct demodulator demodulator;

demodulator *demodulator_create(arena *a, burst_layout *layout, const pulse_filter *pulse,
                                unsigned samples_per_symbol);

/* Begins a burst, if its header can be read. The window must hold its training and the margins. */
bool demodulator_begin(demodulator *d, const sample_window *window, const preamble *found);

/* Takes what it can from the window, and returns whether the burst is whole. */
bool demodulator_advance(demodulator *d, const sample_window *window);

/* The first sample that is still needed. */
int64_t demodulator_sample(const demodulator *d);

const burst_header *demodulator_header(const demodulator *d);

/* Fills in what is known of the burst before decoding, and returns its descrambled soft values.
 * Those of symbols that have not arrived are 0. All of it lives until the next burst begins. */
const float *demodulator_end(demodulator *d, phyfec_burst *burst);

#endif
