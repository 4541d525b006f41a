/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem's filters. VOLK takes a call for each output of a filter, which bench/volk.c shows to
 * be several times slower than the kernel here, and has nothing that removes NaN. */
#ifndef PHYFEC_RADIO_FILTER_H
#define PHYFEC_RADIO_FILTER_H

#include "base/arena.h"
#include "radio/complex.h"
#include "simd/dispatch.h"

#define PULSE_REACH 8        /* symbols to each side of a pulse's peak */
#define INTERPOLATOR_REACH 8 /* samples */

/* A filter that can be read between its input samples. */
typedef struct {
    size_t length; /* taps for each phase, a multiple of 4 */
    size_t phases;
    float *taps; /* each twice over, for a sample's two parts */
} pulse_filter;

/* Refuses a number of samples a symbol that the modem does not take. */
bool pulse_rate_allowed(arena *a, unsigned samples_per_symbol);

/* A root raised cosine, for input at `spacing` samples a symbol, to be read at `phases` points from
 * one to the next. With a `gain` of 1, the pulse has a mean square of 1 over one symbol. */
pulse_filter *pulse_create(arena *a, unsigned spacing, unsigned phases, double gain);

/* Flat over a burst's band at two samples a symbol. */
pulse_filter *interpolator_create(arena *a);

/* Down to two samples a symbol. It reaches as far as a pulse. */
pulse_filter *decimator_create(arena *a, unsigned samples_per_symbol);

/* None of these touches memory past what it needs. */
typedef struct {
    /* Copies, with 0 for any part whose magnitude is not between 1e-12 and 1e12. */
    void (*clean)(const cfloat *in, size_t count, cfloat *out);

    /* The filter's output at in[position + i step]. It reads from length / 2 - 1 samples before
     * that point to length / 2 after; `position` must leave room for the former. */
    void (*resample)(const pulse_filter *pulse, const cfloat *in, double position, double step,
                     size_t count, cfloat *out);
} filter_kernels;

KERNEL_DECLARE(filter_kernels, filter_ops);

#endif
