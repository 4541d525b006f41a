/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem's filters, and other passes over complex samples. */
#ifndef PHYFEC_RADIO_FILTER_H
#define PHYFEC_RADIO_FILTER_H

#include "base/arena.h"
#include "radio/complex.h"
#include "simd/dispatch.h"

#define PULSE_REACH 8 /* symbols to each side of a pulse's peak */

/* A root-raised-cosine filter that can be read between its input samples. */
typedef struct {
    size_t length; /* taps for each phase, a multiple of 4 */
    size_t phases;
    float *taps; /* each twice over, for a sample's two parts */
} pulse_filter;

/* Refuses a number of samples a symbol that the modem does not take. */
bool pulse_rate_allowed(arena *a, unsigned samples_per_symbol);

/* For input at `spacing` samples a symbol, to be read at `phases` points from one to the next.
 * With a `gain` of 1, the pulse has a mean square of 1 over one symbol. */
pulse_filter *pulse_create(arena *a, unsigned spacing, unsigned phases, double gain);

/* None of these touches memory past what it needs. */
typedef struct {
    /* Copies, with 0 for any part whose magnitude is not between 1e-12 and 1e12. */
    void (*clean)(const cfloat *in, size_t count, cfloat *out);

    /* out[i] = in[i] e^(2 pi j (phase + i step)). */
    void (*rotate)(const cfloat *in, size_t count, double phase, double step, cfloat *out);

    /* The filter's output at in[position + i step]. It reads from length / 2 - 1 samples before
     * that point to length / 2 after; `position` must leave room for the former. */
    void (*resample)(const pulse_filter *pulse, const cfloat *in, double position, double step,
                     size_t count, cfloat *out);

    /* out[i] = the sum of in[2i + t] (real[2t] + j imaginary[2t]), over `length` taps, a multiple
     * of 4, that are each given twice over. */
    void (*equalise)(const float *real, const float *imaginary, size_t length, const cfloat *in,
                     size_t count, cfloat *out);

    /* The sum of a[i] times the conjugate of b[i]; `count` is a multiple of 4. */
    cfloat (*correlate)(const cfloat *a, const cfloat *b, size_t count);
} filter_kernels;

KERNEL_DECLARE(filter_kernels, filter_ops);

/* The part of a stream that is in memory: sample i, from `first` to before `end`. */
typedef struct {
    cfloat *samples;
    int64_t first, end;
} sample_window;

#endif
