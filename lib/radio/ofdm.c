/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/ofdm.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

ofdm *ofdm_create(arena *a, size_t size)
{
    ofdm *o = ARENA_NEW(a, ofdm, 1);
    if (o)
        *o = (ofdm){size, fft_create(a, size), ARENA_NEW(a, cfloat, size),
                    ARENA_NEW(a, cfloat, size)};
    return arena_ok(a) ? o : NULL;
}

/* As if the transform had been taken so many samples later. */
static void advance(const ofdm *o, double samples, size_t count, cfloat *carriers)
{
    const size_t below = count / 2;
    const double step = samples / (double)o->size;
    vector_rotate(carriers, count, -step * (double)below, step, carriers);
}

bool ofdm_demodulate(const ofdm *o, stretch in, ofdm_place at, size_t count, cfloat *carriers)
{
    const double first = round(at.start - at.early);
    const size_t below = count / 2;
    if (!(first >= (double)in.from && first + (double)o->size <= (double)in.to)) {
        memset(carriers, 0, count * sizeof *carriers);
        return false;
    }
    vector_rotate(stream_at(in.stream, (int64_t)first), o->size,
                  at.frequency * (at.origin - first) - at.phase, -at.frequency, o->time);
    fft_forward(o->fft, o->time, o->bins);
    memcpy(carriers, o->bins + o->size - below, below * sizeof *carriers);
    memcpy(carriers + below, o->bins, (count - below) * sizeof *carriers);
    advance(o, at.start - first, count, carriers);
    return true;
}

const cfloat *ofdm_modulate(const ofdm *o, const cfloat *carriers, size_t count)
{
    const size_t below = count / 2;
    memset(o->bins, 0, o->size * sizeof *o->bins);
    memcpy(o->bins + o->size - below, carriers, below * sizeof *carriers);
    memcpy(o->bins, carriers + below, (count - below) * sizeof *carriers);
    fft_backward(o->fft, o->bins, o->time);
    return o->time;
}

static void subtract(const ofdm *o, stretch in, ofdm_place at, int64_t first, size_t count)
{
    if (first < in.from || first + (int64_t)count > in.to)
        return;
    cfloat *samples = stream_at(in.stream, first);
    vector_rotate(o->time + o->size - count, count,
                  at.frequency * ((double)first - at.origin) + at.phase, at.frequency, o->bins);
    vector_subtract(samples, o->bins, count, samples);
}

void ofdm_cancel(const ofdm *o, stretch in, ofdm_place at, double prefix, size_t count,
                 cfloat *carriers)
{
    const int64_t first = llround(at.start), before = llround(prefix);
    advance(o, (double)first - at.start, count, carriers);
    vector_scale(carriers, 1 / (float)o->size, count, carriers);
    ofdm_modulate(o, carriers, count);
    subtract(o, in, at, first - before, (size_t)before);
    subtract(o, in, at, first, o->size);
}

void carriers_smooth(const cfloat *in, size_t count, size_t reach, cfloat *out)
{
    cdouble sum = 0;
    for (size_t i = 0, from = 0, to = 0; i < count; i++) {
        while (to < size_min(i + reach + 1, count))
            sum += in[to++];
        if (i > reach)
            sum -= in[from++];
        out[i] = (cfloat)(sum / (double)(to - from));
    }
}
