/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/stream.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

#define SPARE 16384 /* samples; while a stream is short, it stays in the cache */
#define DC_PIECE 64
#define DC_MEMORY 2048.0 /* pieces */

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
    const size_t kept = s->history + (s->resampler ? 2 * s->resampler->hop_out : STREAM_PIECE);
    if ((size_t)(s->end - s->first) + count > size_min(2 * kept + SPARE, s->capacity)) {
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

/* Quiet pieces count most, so neither a packet nor an impulse moves the estimate. It is used only
 * while it stands clear of its own error. */
static void follow_dc(sample_stream *s, const cfloat *piece)
{
    const cdouble mean = vector_total(piece, DC_PIECE) / DC_PIECE;
    const double power = vector_energy(piece, DC_PIECE) / DC_PIECE;
    if (power == 0)
        return;
    const double weight = DC_PIECE / fmax(power - cd_power(mean), 1e-5 * power);
    s->dc_weight = s->dc_weight * (1 - 1 / DC_MEMORY) + weight;
    s->mean += (mean - s->mean) * (weight / s->dc_weight);
    s->dc = cd_power(s->mean) * s->dc_weight > 12 ? (cfloat)s->mean : 0;
}

size_t stream_take(sample_stream *s, const cfloat *samples, size_t count)
{
    const size_t at = (size_t)(s->taken % STREAM_PIECE);
    count = size_min(count, STREAM_PIECE - at);
    if (s->resampler)
        count = size_min(count, resampler_wants(s->resampler));
    cfloat *out = s->resampler ? s->ready : extend(s, count);
    s->filters->clean(samples, count, s->piece + at);
    survey_take(s->survey, s->piece + at, count);
    for (size_t from = at, to; from < at + count; from = to) {
        const cfloat dc = s->dc, *in = s->piece;
        to = size_min(round_up(from + 1, DC_PIECE), at + count);
        for (size_t i = from; i < to; i++)
            out[i - at] = in[i] - dc;
        if (to % DC_PIECE == 0)
            follow_dc(s, in + to - DC_PIECE);
    }
    if (s->resampler)
        resample(s, out, count);
    s->taken += (int64_t)count;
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
