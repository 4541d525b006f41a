/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/tones.h"

#include "base/sizes.h"
#include "radio/vector.h"

#include <string.h>

/* Over the mean of its neighbours. A bin of noise gets there about once in a billion. */
#define CLEAR_LINE 24

enum { SMALLEST = 512, SIZES = 5, MOST_TONES = 8, OWN_BINS = 3, NEIGHBOURS = 48 };

struct tone_finder {
    FFT_ALIGNED cfloat padded[TONES_MOST_SAMPLES], bins[TONES_MOST_SAMPLES];
    cfloat ones[TONES_MOST_SAMPLES];
    float powers[TONES_MOST_SAMPLES];
    const fft *ffts[SIZES];
    size_t size, top; /* of the latest spectrum */
};

tone_finder *tone_finder_create(arena *a)
{
    tone_finder *f = ARENA_NEW(a, tone_finder, 1);
    for (size_t i = 0; f && i < SIZES; i++)
        f->ffts[i] = fft_create(a, (size_t)SMALLEST << i);
    for (size_t i = 0; f && i < TONES_MOST_SAMPLES; i++)
        f->ones[i] = 1;
    return arena_ok(a) ? f : NULL;
}

static double wrapped(double frequency) { return frequency - floor(frequency + 0.5); }

tone tone_strongest(tone_finder *f, const cfloat *samples, size_t count, size_t bins)
{
    const fft *const *transform = f->ffts;
    while ((*transform)->size < bins)
        transform++;
    f->size = (*transform)->size;
    memcpy(f->padded, samples, count * sizeof *samples);
    memset(f->padded + count, 0, (f->size - count) * sizeof *samples);
    fft_forward(*transform, f->padded, f->bins);
    vector_powers(f->bins, f->size, f->powers);
    f->top = reals_largest(f->powers, f->size);
    return (tone){wrapped((double)f->top / (double)f->size), f->powers[f->top]};
}

/* The phase gained from one half to the other gives what is left of the frequency. */
tone tone_refine(tone_finder *f, const cfloat *samples, size_t count, double frequency)
{
    const size_t half = count / 2;
    vector_rotate(f->ones, half, 0, frequency, f->bins);
    const cdouble early = vector_correlate(samples, f->bins, half);
    const cdouble late = cd_against(vector_correlate(samples + half, f->bins, half),
                                    cd_turn(frequency * (double)half));
    const double size = sqrt(cd_power(early)) + sqrt(cd_power(late));
    return (tone){wrapped(frequency + carg(cd_against(late, early)) / (2 * PI * (double)half)),
                  (float)(size * size)};
}

static bool stands_clear(const tone_finder *f)
{
    float around = 0;
    for (size_t i = OWN_BINS + 1; i <= OWN_BINS + NEIGHBOURS; i++)
        around += f->powers[(f->top + i) & (f->size - 1)] + f->powers[(f->top - i) & (f->size - 1)];
    return f->powers[f->top] > around * (CLEAR_LINE / (2.F * NEIGHBOURS));
}

size_t tones_remove(tone_finder *f, cfloat *samples, size_t count)
{
    size_t removed = 0;
    for (; removed < MOST_TONES; removed++) {
        const tone rough = tone_strongest(f, samples, count, count);
        if (!stands_clear(f))
            break;
        const double frequency = tone_refine(f, samples, count, rough.frequency).frequency;
        vector_rotate(f->ones, count, 0, frequency, f->bins);
        const cfloat amplitude = vector_correlate(samples, f->bins, count) / (float)count;
        for (size_t i = 0; i < count; i++)
            samples[i] -= cf_times(amplitude, f->bins[i]);
    }
    return removed;
}
