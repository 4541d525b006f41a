/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds preambles at any carrier offset up to a tenth of the symbol rate.
 *
 * Positions count half symbols. A cheap test that needs no frequency marks about one position of
 * noise in 200; only those get the full correlation at every frequency. Both are relative to the
 * power received, so neither needs gain control. */
#ifndef PHYFEC_RADIO_BURST_DETECTOR_H
#define PHYFEC_RADIO_BURST_DETECTOR_H

#include "radio/burst/layout.h"
#include "radio/filter.h"

enum {
    DETECTOR_BATCH = 2048, /* positions marked at a time */
    DETECTOR_PEAK = 32,    /* positions from the first that passes, among which the best is taken */
    DETECTOR_SPAN = DETECTOR_BATCH + DETECTOR_PEAK + 2 * PREAMBLE,
    DETECTOR_RUN = 4, /* chips summed as if the carrier stood still */
    DETECTOR_RUNS = PREAMBLE / DETECTOR_RUN,
    DETECTOR_BINS = 128 /* frequencies, from -1/8 to 1/8 of the symbol rate */
};

typedef struct detector detector;

typedef struct {
    /* Splits `filtered`, and sets the bit in `marks` of each promising position below `count`. */
    void (*mark)(detector *d, size_t count);

    /* |correlation|^2 / energy in each bin: about 1 for noise, and at most PREAMBLE. */
    void (*spectrum)(const detector *d, size_t position, float *bins);
} detector_kernels;

KERNEL_DECLARE(detector_kernels, detector_ops);

struct detector {
    float cosine[DETECTOR_RUNS][DETECTOR_BINS], sine[DETECTOR_RUNS][DETECTOR_BINS];
    /* The batch: the matched filter's output at each position, and its parts. */
    cfloat filtered[DETECTOR_SPAN + 16];
    float real[DETECTOR_SPAN + 16], imaginary[DETECTOR_SPAN + 16], energy[DETECTOR_SPAN + 16];
    uint8_t marks[DETECTOR_SPAN / 8];
    int64_t batch_first, batch_end;

    int64_t next; /* the first position not yet looked at */
    unsigned samples_per_symbol;
    const float *chip;
    const pulse_filter *pulse;
    const filter_kernels *filters;
    const detector_kernels *kernels;
};

typedef struct {
    double start;     /* the sample at the first symbol's peak */
    double frequency; /* cycles a symbol */
    float strength;   /* the best bin of the spectrum */
} preamble;

detector *detector_create(arena *a, const burst_layout *layout, const pulse_filter *pulse,
                          unsigned samples_per_symbol);

/* Finds the next preamble that starts at sample `limit` or before. The window must reach a
 * preamble and a pulse past that. */
bool detector_next(detector *d, const sample_window *window, int64_t limit, preamble *found);

/* Looks no more at anything before this sample. */
void detector_skip(detector *d, double sample);

/* The sample at which the search stands. */
int64_t detector_sample(const detector *d);

#endif
