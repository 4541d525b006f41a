/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/detector.h"

#include "base/sizes.h"

/* Noise passes this at about one position in five million, and the header's CRC then stops it. */
#define THRESHOLD 18

static double bin_frequency(double bin) { return (bin / DETECTOR_BINS - 0.5) / DETECTOR_RUN; }

detector *detector_create(arena *a, const burst_layout *layout, const pulse_filter *pulse,
                          unsigned samples_per_symbol)
{
    detector *d = ARENA_NEW(a, detector, 1);
    if (!d)
        return NULL;
    for (int run = 0; run < DETECTOR_RUNS; run++)
        for (int bin = 0; bin < DETECTOR_BINS; bin++) {
            const cdouble turn = cd_turn(bin_frequency(bin) * run * DETECTOR_RUN);
            d->cosine[run][bin] = (float)creal(turn);
            d->sine[run][bin] = (float)cimag(turn);
        }
    d->samples_per_symbol = samples_per_symbol;
    d->chip = layout->chip;
    d->pulse = pulse;
    d->filters = KERNEL_PICK(filter_ops, arena_isa(a));
    d->kernels = KERNEL_PICK(detector_ops, arena_isa(a));
    return d;
}

static double sample_at(const detector *d, int64_t position)
{
    return (double)position * d->samples_per_symbol / 2;
}

int64_t detector_sample(const detector *d) { return (int64_t)sample_at(d, d->next); }

void detector_skip(detector *d, double sample)
{
    d->next = (int64_t)fmax((double)d->next, ceil(2 * sample / d->samples_per_symbol));
}

static bool mark_batch(detector *d, const sample_window *window, int64_t limit)
{
    const int64_t ready = 2 * limit / d->samples_per_symbol - DETECTOR_PEAK - d->next;
    if (ready <= 0)
        return false;
    const size_t count = size_min((size_t)ready, DETECTOR_BATCH);
    d->filters->resample(d->pulse, window->samples, sample_at(d, d->next) - (double)window->first,
                         sample_at(d, 1), count + DETECTOR_PEAK + 2 * PREAMBLE, d->filtered);
    d->kernels->mark(d, count + DETECTOR_PEAK);
    d->batch_first = d->next;
    d->batch_end = d->next + (int64_t)count;
    return true;
}

/* Replaces `best` if the preamble is stronger at this position. */
static bool improves(const detector *d, int64_t position, preamble *best)
{
    const size_t index = (size_t)(position - d->batch_first);
    if (!(d->marks[index / 8] >> index % 8 & 1))
        return false;
    float bins[DETECTOR_BINS];
    d->kernels->spectrum(d, index, bins);
    int top = -1;
    for (int bin = 1; bin < DETECTOR_BINS - 1; bin++)
        if (bins[bin] > best->strength) {
            best->strength = bins[bin];
            top = bin;
        }
    if (top < 0)
        return false;
    const double curve = 2.0 * bins[top] - bins[top - 1] - bins[top + 1];
    const double shift = curve > 0 ? (bins[top + 1] - bins[top - 1]) / (2 * curve) : 0;
    best->frequency = bin_frequency(top + fmax(-1, fmin(shift, 1)));
    best->start = sample_at(d, position);
    return true;
}

bool detector_next(detector *d, const sample_window *window, int64_t limit, preamble *found)
{
    found->strength = THRESHOLD;
    while (d->next < d->batch_end || mark_batch(d, window, limit))
        if (improves(d, d->next++, found)) {
            for (int i = 0; i < DETECTOR_PEAK; i++)
                improves(d, d->next++, found);
            return true;
        }
    return false;
}
