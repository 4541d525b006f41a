/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/feed.h"

#include "radio/vector.h"

#include <string.h>

#define CLOCK_SPREAD 60e-6 /* the standard deviation assumed of the clock offset */
#define CLOCK_LIMIT 2e-3
#define PULSE_SLOPE 0.92 /* of the raised cosine, one symbol from its peak */

/* In samples. What lies before the lead is another burst's, and may be far stronger. */
enum { LEAD = 48, MARGIN = 2 * FRAME_MARGIN + INTERPOLATOR_REACH + 2 };

bool feed_init(arena *a, feed *f, tone_finder *tones)
{
    f->tones = tones;
    f->filters = KERNEL_PICK(filter_ops, arena_isa(a));
    return (f->interpolator = interpolator_create(a));
}

static double sample_of(const feed *f, double symbol)
{
    const double ahead = symbol - (double)f->symbol;
    return 2 * (symbol + creal(f->timing.value) + creal(f->timing.rate) * ahead);
}

static void silence_loud_lead(cfloat *samples)
{
    const double loud = 20 * vector_energy(samples + LEAD, 2 * CHIPS) / (2 * CHIPS);
    size_t count = LEAD;
    while (count && cd_power(samples[count - 1]) <= loud)
        count--;
    memset(samples, 0, count * sizeof *samples);
}

static void hold(feed *f, const sample_window *window, int64_t first, int64_t end)
{
    f->first = first;
    f->end = end;
    memcpy(f->cleared, window_at(window, f->start + first), (size_t)(end - first) * sizeof(cfloat));
    if (first == -LEAD)
        silence_loud_lead(f->cleared);
    tones_remove(f->tones, f->cleared, (size_t)(end - first));
}

void feed_prepare(feed *f, bool mirror)
{
    const size_t count = (size_t)(f->end - f->first);
    const double step = f->swapped ? f->frequency : -f->frequency;
    const cfloat image = mirror ? conjf(f->image) : f->image;
    cfloat *ready = f->ready + FEED_SLACK;
    vector_scale(f->cleared, f->scale, count, ready);
    if (f->swapped != mirror)
        volk_32fc_conjugate_32fc(ready, ready, (unsigned)count);
    for (size_t i = 0; image != 0 && i < count; i++)
        ready[i] -= cf_times(image, conjf(ready[i]));
    vector_rotate(ready, count, step * ((double)f->first - (double)f->pivot), step, ready);
    f->framed = SIZE_MAX;
    memset(ready + count, 0, FEED_SLACK * sizeof *ready);
}

void feed_begin(feed *f, const sample_window *window, const preamble *found)
{
    f->start = found->start;
    f->pivot = GROUP * found->format->preamble_groups;
    f->frequency = found->frequency;
    f->swapped = false;
    f->image = 0;
    f->symbol = 0;
    f->timing = (tracker){.value_variance = 1e-4, .rate_variance = CLOCK_SPREAD * CLOCK_SPREAD};
    hold(f, window, -LEAD, 2 * GROUP * (int64_t)found->format->training_groups + BURST_TAIL);
    const float energy = vector_energy(f->cleared + LEAD, 2 * f->pivot);
    f->scale = sqrtf((float)f->pivot / (energy + 1e-30F));
}

/* As many samples as can be held are taken at once, since a tone is known the better for them. */
bool feed_fetch(feed *f, const sample_window *window, size_t symbols, bool ended)
{
    const int64_t here = (int64_t)sample_of(f, (double)f->symbol), have = window->end - f->start;
    int64_t last = (int64_t)sample_of(f, (double)symbols) + BURST_TAIL;
    last = ended && have < last ? have : last;
    if (here >= last)
        return false;
    if (here + 2 * STRETCH + MARGIN <= f->end || last <= f->end + 2)
        return true;
    const int64_t needed = here - MARGIN > -LEAD ? here - MARGIN : -LEAD;
    const int64_t end = needed + TONES_MOST_SAMPLES < last ? needed + TONES_MOST_SAMPLES : last;
    if (end > have)
        return false;
    hold(f, window, end - TONES_MOST_SAMPLES > -LEAD ? end - TONES_MOST_SAMPLES : -LEAD, end);
    feed_prepare(f, false);
    return true;
}

int64_t feed_sample(const feed *f)
{
    const int64_t first = (int64_t)sample_of(f, (double)f->symbol) - TONES_MOST_SAMPLES;
    return f->start + (first > -LEAD ? first : -LEAD);
}

/* Each frame's first half is the second half of the one before. */
void feed_frame(feed *f, size_t symbol, equaliser *e)
{
    cfloat *frame = equaliser_frame(e);
    const size_t kept = symbol && symbol == f->framed + STRETCH ? FRAME / 2 : 0;
    memcpy(frame, frame + FRAME / 2, kept * sizeof *frame);
    const size_t middle = symbol + kept / 2;
    const double position = sample_of(f, (double)middle - FRAME_MARGIN);
    f->filters->resample(f->interpolator, f->ready, position - (double)f->first + FEED_SLACK,
                         1 + creal(f->timing.rate), FRAME - kept, frame + kept);
    f->framed = symbol;
    equaliser_load(e);
}

/* Mueller and Mueller's detector on soft decisions. Its slope and its noise both follow from the
 * stretch's own moments, so that it is trusted as far as the decisions deserve. */
static void correct_timing(tracker *timing, const cfloat *symbols, const cfloat *decisions,
                           double doubt)
{
    enum { COUNT = STRETCH - 2 };
    cfloat rest[COUNT];
    vector_subtract(symbols + 1, decisions + 1, COUNT, rest);
    const double lateness = crealf(vector_correlate(decisions + 2, rest, COUNT) -
                                   vector_correlate(decisions, rest, COUNT));
    const double error = vector_energy(rest, COUNT), power = vector_energy(decisions + 1, COUNT);
    const double overlap = crealf(vector_correlate(decisions + 1, rest, COUNT));
    const double noise = error + doubt * COUNT;
    const double slope = 2 * PULSE_SLOPE * (error * power - overlap * overlap) / noise;
    if (!(slope > 1 && isfinite(slope)))
        return;
    const double variance = noise / COUNT / (2 * PULSE_SLOPE * slope);
    const double largest = 0.25 + 3 * sqrt(variance);
    const tracker before = *timing;
    tracker_correct(timing, -fmax(-largest, fmin(lateness / slope, largest)), variance);
    if (fabs(creal(timing->rate)) > CLOCK_LIMIT || cd_power(timing->value - before.value) > 0.25)
        *timing = before;
}

void feed_advance(feed *f, const cfloat *symbols, const cfloat *decisions, double doubt)
{
    tracker_advance(&f->timing, STRETCH / 2.0, 0, 0);
    if (symbols)
        correct_timing(&f->timing, symbols, decisions, doubt);
    tracker_advance(&f->timing, STRETCH / 2.0, 5e-7, 5e-14);
    f->symbol += STRETCH;
}
