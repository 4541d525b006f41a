/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A radio's samples as an OFDM receiver wants them: finite, without DC, at its own rate, and with
 * the latest in memory. */
#ifndef PHYFEC_RADIO_STREAM_H
#define PHYFEC_RADIO_STREAM_H

#include "radio/filter.h"
#include "radio/resampler.h"
#include "radio/survey.h"

#define STREAM_PIECE 2048

typedef struct {
    cfloat *samples; /* from `first` to before `end` */
    int64_t first, end;
    double rate, input_rate; /* in Hz */
    survey *survey;          /* of the input */

    size_t history; /* a receiver may lower it, and raise it again as fast as samples come */
    size_t capacity;
    const filter_kernels *filters;
    resampler *resampler;
    int64_t taken;
    cfloat *piece, *ready; /* the input since the last multiple of STREAM_PIECE, before and after */
    cfloat dc;
    cdouble mean;
    double dc_weight;
} sample_stream;

/* The rate that is made may be a little off the one asked for. */
sample_stream *stream_create(arena *a, double input_rate, double rate, size_t history);

/* Takes some of the samples, and returns how many. `history` samples before the end as it was stay
 * in memory. */
size_t stream_take(sample_stream *s, const cfloat *samples, size_t count);

/* Brings out what the resampler holds. */
void stream_flush(sample_stream *s);

static inline cfloat *stream_at(const sample_stream *s, int64_t sample)
{
    return s->samples + (sample - s->first);
}

static inline int64_t stream_input_sample(const sample_stream *s, double sample)
{
    return llround(fmax(sample, 0) * s->input_rate / s->rate);
}

/* What a receiver may read. It is bounded by places in the stream, never by what is in memory, so
 * that results do not depend on the pieces that were pushed. */
typedef struct {
    const sample_stream *stream;
    int64_t from, to;
} stretch;

#endif
