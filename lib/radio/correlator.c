/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/correlator.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

struct correlator {
    size_t size, points, used; /* the last: bins that a pattern covers */
    size_t symbols, hop;       /* of a block, and from one to the next */
    size_t blocks, places;
    const fft *wide, *narrow;
    cfloat *spectra; /* of each block, from its lowest frequency up */
    cfloat *patterns;
    cfloat *in, *out, *band;
    float *fits, *means;
};

static void transform_pattern(correlator *c, const ofdm *o, const cfloat *carriers, size_t count,
                              cfloat *pattern)
{
    const size_t length = c->narrow->size, half = c->used / 2;
    memcpy(c->band, ofdm_modulate(o, carriers, count), c->points * sizeof *c->band);
    fft_forward(c->narrow, c->band, c->out);
    memset(c->band, 0, length * sizeof *c->band);
    const float gain = 1 / (float)(length * c->wide->size);
    vector_scale(c->out + length - half, gain, half, pattern);
    vector_scale(c->out, gain, half, pattern + half);
}

correlator *correlator_create(arena *a, size_t size, size_t points, size_t symbols,
                              const cfloat *patterns, size_t count, size_t carriers,
                              size_t most_samples)
{
    const size_t hop = symbols - 1, blocks = ceil_div(most_samples, hop * size),
                 used = symbols * (carriers + 1);
    correlator *c = ARENA_NEW(a, correlator, 1);
    const ofdm *o = ofdm_create(a, points);
    if (!c)
        return NULL;
    *c = (correlator){.size = size,
                      .points = points,
                      .used = used,
                      .symbols = symbols,
                      .hop = hop,
                      .wide = fft_create(a, symbols * size),
                      .narrow = fft_create(a, symbols * points),
                      .spectra = ARENA_NEW(a, cfloat, blocks * symbols * size),
                      .patterns = ARENA_NEW(a, cfloat, count * used),
                      .in = ARENA_NEW(a, cfloat, symbols * size),
                      .out = ARENA_NEW(a, cfloat, symbols * size),
                      .band = ARENA_NEW(a, cfloat, symbols * points),
                      .fits = ARENA_NEW(a, float, blocks *hop *points),
                      .means = ARENA_NEW(a, float, blocks *hop + 2)};
    for (size_t p = 0; arena_ok(a) && p < count; p++)
        transform_pattern(c, o, patterns + p * carriers, carriers, c->patterns + p * used);
    return arena_ok(a) ? c : NULL;
}

size_t correlator_load(correlator *c, stretch in)
{
    const size_t count = (size_t)(in.to - in.from), length = c->wide->size, hop = c->hop * c->size;
    c->places = count < c->size ? 0 : (count - c->size) * c->points / c->size;
    c->blocks = ceil_div(c->places, c->hop * c->points);
    for (size_t b = 0; b < c->blocks; b++) {
        const size_t held = size_min(length, count - b * hop);
        memcpy(c->in, stream_at(in.stream, in.from) + b * hop, held * sizeof *c->in);
        memset(c->in + held, 0, (length - held) * sizeof *c->in);
        fft_forward(c->wide, c->in, c->out);
        memcpy(c->spectra + b * length, c->out + length / 2, length / 2 * sizeof *c->out);
        memcpy(c->spectra + b * length + length / 2, c->out, length / 2 * sizeof *c->out);
    }
    return c->places;
}

/* A symbol's length at a time. Beside a step in power, the louder side counts. */
float *correlator_normalise(correlator *c)
{
    float *means = c->means + 1;
    const size_t count = c->blocks * c->hop;
    for (size_t i = 0; i < count; i++)
        means[i] = reals_total(c->fits + i * c->points, c->points) / (float)c->points;
    means[-1] = means[0];
    means[count] = means[count - 1];
    for (size_t i = 0; i < count; i++, means++) {
        const float mean = fmaxf(*means, (means[-1] + *means + means[1]) / 3);
        float *fits = c->fits + i * c->points;
        reals_scale(fits, mean > 1e-30F ? 1 / mean : 0, c->points, fits);
    }
    return c->fits;
}

float *correlator_run(correlator *c, size_t pattern, double carriers)
{
    const size_t length = c->wide->size;
    const double lowest = round(carriers * (double)c->symbols) + (double)(length - c->used) / 2;
    const size_t first = (size_t)fmin(fmax(lowest, 0), (double)(length - c->used));
    for (size_t b = 0; b < c->blocks; b++) {
        float *fits = c->fits + b * c->hop * c->points;
        vector_against(c->spectra + b * length + first, c->patterns + pattern * c->used, c->used,
                       c->band);
        fft_backward(c->narrow, c->band, c->out);
        vector_powers(c->out, c->hop * c->points, fits);
    }
    return c->fits;
}
