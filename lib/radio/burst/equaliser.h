/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear equaliser with two taps a symbol, which also finds the timing within a symbol.
 *
 * It is fitted to known symbols by least squares. Each tap adds estimation noise, so it takes only
 * as many as the channel is worth: about three on a flat one at a low SNR. */
#ifndef PHYFEC_RADIO_BURST_EQUALISER_H
#define PHYFEC_RADIO_BURST_EQUALISER_H

#include "radio/filter.h"

enum {
    EQUALISER_REACH = 8, /* symbols to each side */
    EQUALISER_TAPS = 4 * EQUALISER_REACH
};

typedef struct {
    size_t first, length; /* the taps in use */
    float real[2 * EQUALISER_TAPS], imaginary[2 * EQUALISER_TAPS];
    double variance; /* of the error in the output, which has a gain of 1 */
} equaliser;

/* In both, symbol i is at halves[2 (i + EQUALISER_REACH)], with as many values after the last
 * symbol as before the first. `count` is a multiple of 4, and at most TRAINING for a fit. */
bool equaliser_fit(equaliser *e, const filter_kernels *filters, const cfloat *halves,
                   const cfloat *known, size_t count, size_t most_taps);
void equaliser_run(const equaliser *e, const filter_kernels *filters, const cfloat *halves,
                   size_t count, cfloat *symbols);

#endif
