/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/detector.h"

#include "radio/burst/screen.h"
#include "radio/vector.h"

#include <string.h>

enum { LONGEST = 2 * MAX_PREAMBLE, LEVEL_STEP = 32, NEAR = 2 * PERIOD + 64, MOST_WAITING = 64 };

/* The strengths that earn a try at the header, by format. Random data seldom gets there. */
static const float thresholds[FORMATS] = {25, 36};

struct detector {
    cfloat level[SCREEN_SPAN], despread[LONGEST];
    float waveform[LONGEST];
    const burst_layout *layout;
    tone_finder *tones;
    screen *screen;
    int64_t next;                          /* the first position not yet screened */
    int64_t tones_seen;                    /* the end of the latest span that had any */
    int64_t taken;                         /* the end of the latest preamble that was confirmed */
    int64_t busy;                          /* and of its burst */
    preamble given, waiting[MOST_WAITING]; /* for their training; the first due first */
    size_t count;
};

/* At two samples a symbol, with a mean square of 1. */
static void shape_preamble(arena *a, detector *d)
{
    const pulse_filter *pulse = pulse_create(a, 1, 2, 1);
    cfloat chips[MAX_PREAMBLE + 2 * PULSE_REACH] = {0};
    for (size_t i = 0; i < MAX_PREAMBLE; i++)
        chips[PULSE_REACH + i] = d->layout->chip[i];
    if (pulse)
        KERNEL_PICK(filter_ops, arena_isa(a))
            ->resample(pulse, chips, PULSE_REACH, 0.5, LONGEST, d->despread);
    for (size_t i = 0; i < LONGEST; i++)
        d->waveform[i] = crealf(d->despread[i]);
}

detector *detector_create(arena *a, const burst_layout *layout, tone_finder *tones)
{
    detector *d = ARENA_NEW(a, detector, 1);
    if (!d)
        return NULL;
    d->layout = layout;
    d->tones = tones;
    d->tones_seen = d->taken = -DETECTOR_HISTORY;
    shape_preamble(a, d);
    d->screen = screen_create(a, d->waveform);
    return d;
}

/* Brings each few samples to a power of 1, so that neither a strong neighbour nor an impulse
 * outweighs a weak preamble. Returns whether there were tones to take out first. */
static bool even_out(detector *d, const cfloat *samples, size_t count, bool look_for_tones)
{
    memcpy(d->level, samples, count * sizeof *samples);
    const bool tones = look_for_tones && tones_remove(d->tones, d->level, count);
    for (cfloat *step = d->level; step < d->level + count; step += LEVEL_STEP)
        vector_scale(step, sqrtf(LEVEL_STEP / (vector_energy(step, LEVEL_STEP) + 1e-30F)),
                     LEVEL_STEP, step);
    return tones;
}

static preamble measure(detector *d, const sample_window *window, int64_t start, unsigned version)
{
    const burst_format *format = layout_format(d->layout, version);
    const size_t count = 2 * GROUP * format->preamble_groups;
    even_out(d, window_at(window, start), count, d->tones_seen > start);
    vector_weigh(d->level, d->waveform, count, d->despread);
    tone line = tone_strongest(d->tones, d->despread, count, count + 1);
    if (line.power > thresholds[version - 1] / 2 * (float)count)
        line = tone_refine(d->tones, d->despread, count, line.frequency);
    return (preamble){format, start, line.frequency, line.power / (float)count};
}

static bool passes(const preamble *p) { return p->strength > thresholds[p->format->version - 1]; }

/* The window's end at which its training has arrived. */
static int64_t due_at(const preamble *p)
{
    return p->start + 2 * GROUP * (int64_t)p->format->training_groups + BURST_TAIL;
}

static void enqueue(detector *d, preamble p)
{
    if (d->count == MOST_WAITING)
        return;
    size_t i = d->count++;
    for (; i && due_at(&d->waiting[i - 1]) > due_at(&p); i--)
        d->waiting[i] = d->waiting[i - 1];
    d->waiting[i] = p;
}

static void screen_next(detector *d, const sample_window *window)
{
    hint hints[SCREEN_MOST_HINTS];
    if (even_out(d, window_at(window, d->next), SCREEN_SPAN, true))
        d->tones_seen = d->next + SCREEN_SPAN;
    const size_t count =
        screen_span(d->screen, d->level, d->next + 2 * SCREEN_SPAN < d->busy, hints);
    for (const hint *h = hints; h < hints + count; h++) {
        const preamble p = measure(d, window, d->next + h->offset, h->repeated ? 2 : 1);
        if (passes(&p))
            enqueue(d, p);
    }
    d->next += SCREEN_HOP;
}

static bool beats(const preamble *rival, const preamble *p)
{
    return rival->start > p->start - NEAR && rival->start < p->start + NEAR &&
           rival->strength > p->strength;
}

static bool is_beaten(const detector *d, const preamble *p)
{
    bool beaten = beats(&d->given, p);
    for (size_t i = 0; i < d->count; i++)
        beaten |= beats(&d->waiting[i], p);
    return beaten;
}

/* What looks like format 1 may be the start of format 2, whose end the screen has yet to see. */
static bool is_strongest(detector *d, const sample_window *window, const preamble *p)
{
    if (p->start < d->taken || (p->start == d->given.start && p->format == d->given.format))
        return false;
    preamble longer = {layout_format(d->layout, 2), p->start, 0, 2 * p->strength};
    if (p->format->version == 1 && !is_beaten(d, &longer)) {
        longer = measure(d, window, p->start, 2);
        if (beats(&longer, p))
            enqueue(d, longer);
    }
    return !is_beaten(d, p);
}

/* Things happen in the order in which their samples arrive, however those are cut into pieces. */
bool detector_next(detector *d, const sample_window *window, preamble *found)
{
    for (;;) {
        const int64_t span_end = d->next + SCREEN_SPAN;
        const int64_t due = d->count ? due_at(d->waiting) : INT64_MAX;
        if (span_end > window->end && due > window->end)
            return false;
        if (span_end <= due) {
            screen_next(d, window);
            continue;
        }
        *found = d->waiting[0];
        memmove(d->waiting, d->waiting + 1, --d->count * sizeof *found);
        if (is_strongest(d, window, found)) {
            d->given = *found;
            return true;
        }
    }
}

void detector_confirm(detector *d, const preamble *found, size_t symbols)
{
    d->busy = found->start + (int64_t)(1.995 * (double)symbols);
    d->taken = found->start + 2 * GROUP * (int64_t)found->format->preamble_groups;
}

int64_t detector_sample(const detector *d)
{
    int64_t first = d->next - 2 * PERIOD;
    for (size_t i = 0; i < d->count; i++)
        first = d->waiting[i].start < first ? d->waiting[i].start : first;
    return first;
}
