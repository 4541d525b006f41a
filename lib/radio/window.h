/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The part of a stream that a receiver has in memory, at two samples a symbol. */
#ifndef PHYFEC_RADIO_WINDOW_H
#define PHYFEC_RADIO_WINDOW_H

#include "radio/filter.h"

#define WINDOW_CAPACITY 32768
#define WINDOW_PIECE 4096 /* the most that one call takes, and gives */

typedef struct {
    cfloat *samples; /* from `first` to before `end` */
    int64_t first, end;

    unsigned samples_per_symbol; /* of the input */
    const filter_kernels *filters;
    const pulse_filter *decimator;
    cfloat *input; /* the latest, which ends before `taken` */
    int64_t taken;
    size_t held;
} sample_window;

/* It starts with `history` samples of silence, before sample 0. */
sample_window *window_create(arena *a, unsigned samples_per_symbol, size_t history);

/* Takes a piece of input, and returns it as it was cleaned. Samples before `needed` may go. */
const cfloat *window_take(sample_window *w, const cfloat *input, size_t count, int64_t needed);

static inline const cfloat *window_at(const sample_window *w, int64_t sample)
{
    return w->samples + (sample - w->first);
}

#endif
