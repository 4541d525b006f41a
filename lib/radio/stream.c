/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/stream.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

#define DC_MEMORY 64.0 /* pieces */

sample_stream *stream_create(arena *a, double input_rate, double rate, size_t history)
{
    sample_stream *s = ARENA_NEW(a, sample_stream, 1);
    resampler *r =
        fabs(rate / input_rate - 1) > 1e-5 ? resampler_create(a, rate / input_rate) : NULL;
    if (!arena_ok(a))
        return NULL;
    const size_t capacity = 2 * (history + (r ? 2 * r->hop_out : STREAM_PIECE));
    *s = (sample_stream){.samples = ARENA_NEW(a, cfloat, capacity),
                         .rate = input_rate * (r ? (double)r->hop_out / (double)r->hop_in : 1),
                         .input_rate = input_rate,
                         .survey = survey_create(a),
                         .history = history,
                         .capacity = capacity,
                         .filters = KERNEL_PICK(filter_ops, arena_isa(a)),
                         .resampler = r,
                         .piece = ARENA_NEW(a, cfloat, STREAM_PIECE),
                         .ready = ARENA_NEW(a, cfloat, STREAM_PIECE)};
    return arena_ok(a) ? s : NULL;
}

static cfloat *extend(sample_stream *s, size_t count)
{
    if ((size_t)(s->end - s->first) + count > s->capacity) {
        const size_t kept = s->capacity / 2;
        memmove(s->samples, stream_at(s, s->end - (int64_t)kept), kept * sizeof *s->samples);
        s->first = s->end - (int64_t)kept;
    }
    s->end += (int64_t)count;
    return stream_at(s, s->end - (int64_t)count);
}

static void resample(sample_stream *s, const cfloat *samples, size_t count)
{
    const size_t hop = s->resampler->hop_out;
    const cfloat *out = resampler_take(s->resampler, samples, count);
    if (out)
        memcpy(extend(s, hop), out, hop * sizeof *out);
}

/* Quiet pieces count most, so neither a packet nor an impulse moves the estimate. */
static void follow_dc(sample_stream *s)
{
    const cdouble mean = vector_total(s->piece, STREAM_PIECE) / STREAM_PIECE;
    const double power = vector_energy(s->piece, STREAM_PIECE) / STREAM_PIECE;
    if (power == 0)
        return;
    const double weight = 1 / fmax(power - cd_power(mean), 1e-5 * power);
    s->dc_weight = s->dc_weight * (1 - 1 / DC_MEMORY) + weight;
    s->dc += (mean - s->dc) * (weight / s->dc_weight);
}

size_t stream_take(sample_stream *s, const cfloat *samples, size_t count)
{
    const size_t at = (size_t)(s->taken % STREAM_PIECE);
    count = size_min(count, STREAM_PIECE - at);
    if (s->resampler)
        count = size_min(count, resampler_wants(s->resampler));
    cfloat *in = s->piece + at, *out = s->resampler ? s->ready : extend(s, count);
    s->filters->clean(samples, count, in);
    survey_take(s->survey, in, count);
    const cfloat dc = (cfloat)s->dc;
    for (size_t i = 0; i < count; i++)
        out[i] = in[i] - dc;
    if (s->resampler)
        resample(s, out, count);
    s->taken += (int64_t)count;
    if (at + count == STREAM_PIECE)
        follow_dc(s);
    return count;
}

void stream_flush(sample_stream *s)
{
    const int64_t last = (int64_t)((double)s->taken * s->rate / s->input_rate);
    memset(s->ready, 0, STREAM_PIECE * sizeof *s->ready);
    while (s->resampler && s->end < last)
        resample(s, s->ready, size_min(STREAM_PIECE, resampler_wants(s->resampler)));
    s->end = s->resampler ? last : s->end;
}
