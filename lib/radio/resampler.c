/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/resampler.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

/* A block has so many parts, of which the first and the last are thrown away. */
enum { PARTS = 16, LEAST_PART = 128, MOST_TERM = 1024 };

#define EDGE 0.03 /* the share of the band, at each end, over which it fades out */

static void nearest_fraction(double ratio, size_t *in, size_t *out)
{
    double least = INFINITY;
    for (size_t q = 1; q <= MOST_TERM && least > 1e-7; q++) {
        const double p = fmax(round((double)q / ratio), 1), error = fabs(p * ratio / (double)q - 1);
        if (error < 0.99 * least) {
            least = error;
            *in = (size_t)p;
            *out = q;
        }
    }
}

resampler *resampler_create(arena *a, double ratio)
{
    size_t in = 1, out = 1;
    nearest_fraction(ratio, &in, &out);
    for (; size_min(in, out) < LEAST_PART; in *= 2)
        out *= 2;
    const size_t band = PARTS * size_min(in, out);
    resampler *r = ARENA_NEW(a, resampler, 1);
    if (!r)
        return NULL;
    *r = (resampler){.hop_in = (PARTS - 2) * in,
                     .hop_out = (PARTS - 2) * out,
                     .held = in,
                     .forward = fft_create(a, PARTS * in),
                     .backward = fft_create(a, PARTS * out),
                     .input = ARENA_NEW(a, cfloat, PARTS * in),
                     .spectrum = ARENA_NEW(a, cfloat, PARTS * in),
                     .kept = ARENA_NEW(a, cfloat, PARTS * out),
                     .output = ARENA_NEW(a, cfloat, PARTS * out),
                     .shape = ARENA_NEW(a, float, band)};
    for (size_t i = 0; r->shape && i < band; i++) {
        const double inside = fabs((double)i / (double)band - 0.5) / EDGE;
        r->shape[i] = (float)((1 - cos(PI * fmin(inside, 1))) / 2 / (double)(PARTS * in));
    }
    return arena_ok(a) ? r : NULL;
}

const cfloat *resampler_take(resampler *r, const cfloat *samples, size_t count)
{
    const size_t in = r->forward->size, out = r->backward->size, half = size_min(in, out) / 2;
    memcpy(r->input + r->held, samples, count * sizeof *samples);
    if ((r->held += count) < in)
        return NULL;
    fft_forward(r->forward, r->input, r->spectrum);
    vector_weigh(r->spectrum, r->shape, half, r->kept);
    vector_weigh(r->spectrum + in - half, r->shape + half, half, r->kept + out - half);
    fft_backward(r->backward, r->kept, r->output);
    r->held = in - r->hop_in;
    memcpy(r->input, r->input + r->hop_in, r->held * sizeof *samples);
    return r->output + out / PARTS;
}
