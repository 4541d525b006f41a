/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/window.h"

#include <string.h>

sample_window *window_create(arena *a, unsigned samples_per_symbol, size_t history)
{
    sample_window *w = ARENA_NEW(a, sample_window, 1);
    const pulse_filter *decimator = decimator_create(a, samples_per_symbol);
    if (!w || !decimator)
        return NULL;
    *w = (sample_window){.samples = ARENA_NEW(a, cfloat, WINDOW_CAPACITY),
                         .first = -(int64_t)history,
                         .samples_per_symbol = samples_per_symbol,
                         .filters = KERNEL_PICK(filter_ops, arena_isa(a)),
                         .decimator = decimator,
                         .input = ARENA_NEW(a, cfloat, WINDOW_PIECE + 2 * decimator->length),
                         .held = 2 * decimator->length};
    return arena_ok(a) ? w : NULL;
}

static const cfloat *decimate(sample_window *w, const cfloat *input, size_t count, cfloat *out)
{
    const size_t kept = 2 * w->decimator->length;
    memmove(w->input, w->input + w->held - kept, kept * sizeof *input);
    w->filters->clean(input, count, w->input + kept);
    w->held = kept + count;
    w->taken += (int64_t)count;
    const int64_t rate = w->samples_per_symbol;
    const int64_t end = 2 * (w->taken - PULSE_REACH * rate - 1) / rate;
    if (end > w->end) {
        const int64_t halves = w->end * rate - 2 * (w->taken - (int64_t)w->held);
        w->filters->resample(w->decimator, w->input, (double)halves / 2, (double)rate / 2,
                             (size_t)(end - w->end), out);
        w->end = end;
    }
    return w->input + kept;
}

const cfloat *window_take(sample_window *w, const cfloat *input, size_t count, int64_t needed)
{
    if (w->end - w->first + (int64_t)count > WINDOW_CAPACITY) {
        memmove(w->samples, window_at(w, needed), (size_t)(w->end - needed) * sizeof *input);
        w->first = needed;
    }
    cfloat *out = w->samples + (w->end - w->first);
    if (w->samples_per_symbol > 2)
        return decimate(w, input, count, out);
    w->filters->clean(input, count, out);
    w->end += (int64_t)count;
    return out;
}
