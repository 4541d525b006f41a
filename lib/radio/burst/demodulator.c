/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/demodulator.h"

#include "base/sizes.h"
#include "radio/buffer.h"
#include "radio/burst/recovery.h"

#include <string.h>

#define CLOCK_SPREAD 60e-6 /* the standard deviation assumed of the clock offset */
#define CLOCK_LIMIT 2e-3
#define PULSE_SLOPE 0.92 /* of the raised cosine, one symbol from its peak */
#define HEADER_TAPS 16

enum { STRETCH = STRETCH_GROUPS * GROUP, SPAN = TRAINING + 2 * DEMODULATOR_MARGIN + 2 };

struct demodulator {
    burst_layout *layout;
    const pulse_filter *pulse;
    const filter_kernels *filters;
    unsigned samples_per_symbol;
    cfloat rotated[SPAN * PHYFEC_BURST_MAX_SAMPLES_PER_SYMBOL], halves[2 * SPAN];
    buffer symbols, readings, track, soft;

    burst_header header;
    int64_t start;    /* sample */
    double frequency; /* cycles a symbol */
    tracker timing;   /* symbols by which the next stretch is late, and the change a symbol */
    equaliser equaliser;
    recovery burst;
};

demodulator *demodulator_create(arena *a, burst_layout *layout, const pulse_filter *pulse,
                                unsigned samples_per_symbol)
{
    demodulator *d = ARENA_NEW(a, demodulator, 1);
    if (!d || !buffer_adopt(a, &d->symbols) || !buffer_adopt(a, &d->readings) ||
        !buffer_adopt(a, &d->track) || !buffer_adopt(a, &d->soft))
        return NULL;
    d->layout = layout;
    d->burst.layout = layout;
    d->pulse = pulse;
    d->filters = KERNEL_PICK(filter_ops, arena_isa(a));
    d->samples_per_symbol = samples_per_symbol;
    return d;
}

/* Samples from the burst's start to the point `symbols` past the start of the next stretch. */
static double samples_to(const demodulator *d, double symbols)
{
    const double late = creal(d->timing.value) + creal(d->timing.rate) * symbols;
    return ((double)(d->burst.groups * GROUP) + symbols + late) * d->samples_per_symbol;
}

static int64_t whole_samples_to(const demodulator *d, double symbols)
{
    return (int64_t)floor(samples_to(d, symbols));
}

int64_t demodulator_sample(const demodulator *d)
{
    return d->start + whole_samples_to(d, -DEMODULATOR_MARGIN);
}

/* Removes the carrier and runs the matched filter for the next `count` symbols, if it can. */
static bool filter_halves(demodulator *d, const sample_window *window, size_t count)
{
    const int64_t first = whole_samples_to(d, -DEMODULATOR_MARGIN);
    const int64_t end = whole_samples_to(d, (double)count + DEMODULATOR_MARGIN);
    if (d->start + end > window->end)
        return false;
    const double step = -d->frequency / d->samples_per_symbol;
    d->filters->rotate(window->samples + (d->start + first - window->first), (size_t)(end - first),
                       step * (double)first, step, d->rotated);
    d->filters->resample(d->pulse, d->rotated, samples_to(d, -EQUALISER_REACH) - (double)first,
                         (1 + creal(d->timing.rate)) * d->samples_per_symbol / 2,
                         2 * count + EQUALISER_TAPS, d->halves);
    return true;
}

/* Fits the equaliser to `count` known symbols, and runs it on all of the training. */
static bool train(demodulator *d, const cfloat *known, size_t count, size_t taps)
{
    if (!equaliser_fit(&d->equaliser, d->filters, d->halves, known, count, taps))
        return false;
    equaliser_run(&d->equaliser, d->filters, d->halves, TRAINING, d->burst.symbols);
    d->burst.variance = d->equaliser.variance;
    return true;
}

/* With the header known, there are 3.5 times the symbols to train on. A fit would take phase noise
 * for an error of its own, so where there is some it is made again with that allowed for. */
static bool train_again(demodulator *d, const sample_window *window)
{
    recovery *r = &d->burst;
    layout_training(d->layout, &d->header, r->training);
    d->frequency += recovery_read_training(r);
    if (!filter_halves(d, window, TRAINING) || !train(d, r->training, TRAINING, EQUALISER_TAPS))
        return false;
    recovery_read_training(r);
    cfloat expected[TRAINING];
    if (recovery_wandered(r, expected) && train(d, expected, TRAINING, EQUALISER_TAPS))
        recovery_read_training(r);
    return true;
}

static bool make_room(demodulator *d, size_t data_groups, size_t soft_values)
{
    const size_t groups = TRAINING_GROUPS + data_groups;
    recovery *r = &d->burst;
    r->symbols = buffer_reserve(&d->symbols, groups * GROUP * sizeof(cfloat));
    r->readings = buffer_reserve(&d->readings, groups * sizeof(reading));
    r->track = buffer_reserve(&d->track, groups * sizeof(tracker));
    return r->symbols && r->readings && r->track &&
           buffer_reserve(&d->soft, soft_values * sizeof(float));
}

bool demodulator_begin(demodulator *d, const sample_window *window, const preamble *found)
{
    recovery *r = &d->burst;
    d->start = (int64_t)found->start;
    d->frequency = found->frequency;
    d->timing = (tracker){.value = (found->start - (double)d->start) / d->samples_per_symbol};
    r->groups = 0;
    for (size_t i = 0; i < PREAMBLE; i++)
        r->training[i] = layout_pilot(d->layout, i / GROUP, i % GROUP);
    if (!make_room(d, 0, 0) || !filter_halves(d, window, TRAINING) ||
        !train(d, r->training, PREAMBLE, HEADER_TAPS))
        return false;
    cfloat weighted[TRAINING];
    recovery_weigh_header(r, weighted);
    if (!layout_read_header(d->layout, weighted, &d->header) ||
        !make_room(d, d->header.groups, layout_capacity(&d->header)) || !train_again(d, window))
        return false;
    r->groups = TRAINING_GROUPS;
    r->constellation = d->layout->constellations[d->header.bits_per_symbol];
    d->timing.value_variance = 0.2 * r->variance / TRAINING;
    d->timing.rate_variance = CLOCK_SPREAD * CLOCK_SPREAD;
    tracker_advance(&d->timing, TRAINING / 2.0, 0, 0);
    return true;
}

/* Mueller and Mueller's detector on soft decisions. Its slope and its noise both follow from the
 * stretch's own moments, so that it is trusted as far as the decisions deserve. */
static void correct_timing(tracker *timing, const cfloat *symbols, const cfloat *decisions,
                           size_t count, double doubt)
{
    float lateness = 0, error = 0, power = 0, overlap = 0;
    for (size_t i = 1; i + 1 < count; i++) {
        const cfloat rest = conjf(symbols[i] - decisions[i]);
        lateness += crealf(cf_times(rest, decisions[i + 1] - decisions[i - 1]));
        error += crealf(cf_times(rest, conjf(rest)));
        power += crealf(cf_times(decisions[i], conjf(decisions[i])));
        overlap += crealf(cf_times(rest, decisions[i]));
    }
    const double noise = error + doubt;
    const double slope =
        2 * PULSE_SLOPE * ((double)error * power - (double)overlap * overlap) / noise;
    if (!(slope > 1 && isfinite(slope)))
        return;
    const double variance = noise / (double)count / (2 * PULSE_SLOPE * slope);
    const double largest = 0.25 + 3 * sqrt(variance);
    const tracker before = *timing;
    tracker_correct(timing, -fmax(-largest, fmin(lateness / slope, largest)), variance);
    if (fabs(creal(timing->rate)) > CLOCK_LIMIT || cd_power(timing->value - before.value) > 0.25)
        *timing = before;
}

bool demodulator_advance(demodulator *d, const sample_window *window)
{
    recovery *r = &d->burst;
    for (;;) {
        const size_t groups =
            size_min(STRETCH_GROUPS, TRAINING_GROUPS + d->header.groups - r->groups);
        const size_t count = groups * GROUP;
        if (!groups || !filter_halves(d, window, count))
            return !groups;
        equaliser_run(&d->equaliser, d->filters, d->halves, count, r->symbols + r->groups * GROUP);
        cfloat level[STRETCH], decisions[STRETCH];
        const double doubt = recovery_read_stretch(r, groups, level, decisions);
        tracker_advance(&d->timing, (double)count / 2, 0, 0);
        if (groups == STRETCH_GROUPS)
            correct_timing(&d->timing, level, decisions, count, doubt);
        tracker_advance(&d->timing, (double)count / 2, 1e-6, 1e-13);
    }
}

const burst_header *demodulator_header(const demodulator *d) { return &d->header; }

const float *demodulator_end(demodulator *d, phyfec_burst *burst)
{
    recovery *r = &d->burst;
    float *soft = d->soft.data;
    const double variance = recovery_finish(r, soft);
    const size_t arrived = (r->groups - TRAINING_GROUPS) * GROUP_DATA;
    const size_t known = arrived * d->header.bits_per_symbol;
    memset(soft + known, 0, (layout_capacity(&d->header) - known) * sizeof *soft);
    layout_descramble(&d->header, soft);
    const double frequency = d->frequency + carrier_frequency(r->track, r->groups) / GROUP;
    *burst = (phyfec_burst){.start = d->start,
                            .frequency = frequency / d->samples_per_symbol,
                            .snr_db = -10 * log10(variance),
                            .sequence = d->header.sequence,
                            .bits_per_symbol = d->header.bits_per_symbol,
                            .symbols = (const float *)r->symbols,
                            .symbol_count = arrived};
    return soft;
}
