/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/screen.h"

#include "radio/vector.h"

#include <string.h>

/* Times the mean. The sum over three periods is needed only for a preamble under the noise. */
#define THRESHOLD 3.8F
#define QUICK_THRESHOLD 5.5F
#define FAINT_THRESHOLD 3.1F

enum {
    SIZE = 1024,
    LAGS = 4,
    QUICK_LAGS = 2,
    PRODUCTS = SCREEN_HOP + PERIOD,
    HISTORY = 2 * PERIOD
};

struct screen {
    FFT_ALIGNED cfloat products[SIZE], bins[SIZE], patterns[LAGS][SIZE];
    FFT_ALIGNED cfloat correlations[LAGS][HISTORY + SIZE];
    float single[SCREEN_HOP], triple[SCREEN_HOP], powers[SCREEN_HOP];
    const fft *fft;
};

static size_t lag_of(size_t i) { return 2 * (i + 1); }

/* Without their mean, so that a steady carrier gives nothing; and scaled so that noise gives 1. */
static void make_pattern(screen *s, const float *waveform, size_t lag, cfloat *pattern)
{
    const size_t count = PERIOD - lag;
    float mean = 0;
    for (size_t n = 0; n < count; n++)
        mean += waveform[n + lag] * waveform[n] / (float)count;
    memset(s->products, 0, sizeof s->products);
    for (size_t n = 0; n < count; n++)
        s->products[n] = waveform[n + lag] * waveform[n] - mean;
    fft_forward(s->fft, s->products, pattern);
    vector_scale(pattern, 1 / (SIZE * sqrtf(vector_energy(s->products, count))), SIZE, pattern);
}

screen *screen_create(arena *a, const float *waveform)
{
    screen *s = ARENA_NEW(a, screen, 1);
    if (!s || !(s->fft = fft_create(a, SIZE)))
        return NULL;
    for (size_t i = 0; i < LAGS; i++)
        make_pattern(s, waveform, lag_of(i), s->patterns[i]);
    return s;
}

static void add_powers(screen *s, const cfloat *values, bool first, float *total)
{
    vector_powers(values, SCREEN_HOP, first ? total : s->powers);
    if (!first)
        reals_add(total, s->powers, SCREEN_HOP, total);
}

static void correlate(screen *s, const cfloat *samples, size_t i)
{
    cfloat *old = s->correlations[i], *fresh = old + HISTORY;
    memcpy(old, old + SCREEN_HOP, HISTORY * sizeof *old);
    vector_against(samples + lag_of(i), samples, PRODUCTS, s->products);
    fft_forward(s->fft, s->products, s->bins);
    vector_against(s->bins, s->patterns[i], SIZE, s->bins);
    fft_backward(s->fft, s->bins, fresh);
    add_powers(s, fresh, !i, s->single);
}

static void add_periods(screen *s, size_t i)
{
    const cfloat *old = s->correlations[i];
    vector_add(old, old + PERIOD, SCREEN_HOP, s->bins);
    vector_add(s->bins, old + HISTORY, SCREEN_HOP, s->bins);
    add_powers(s, s->bins, !i, s->triple);
}

/* A signal's narrower band raises the mean above that of noise. */
static float mean_of(const float *values, float noise)
{
    return fmaxf(reals_total(values, SCREEN_HOP) / SCREEN_HOP, noise);
}

/* The highest first. */
static size_t list_peaks(float *values, float threshold, bool repeated, hint *hints)
{
    size_t count = 0;
    for (; count < SCREEN_MOST_HINTS / 2; count++) {
        const size_t at = reals_largest(values, SCREEN_HOP);
        if (!(values[at] > threshold))
            break;
        hints[count] = (hint){(int)at - (repeated ? HISTORY : 0), repeated};
        values[at] = values[at - (at > 0)] = values[at + (at + 1 < SCREEN_HOP)] = 0;
    }
    return count;
}

size_t screen_span(screen *s, const cfloat *samples, bool quick, hint *hints)
{
    for (size_t i = 0; i < (quick ? QUICK_LAGS : LAGS); i++)
        correlate(s, samples, i);
    if (quick)
        return list_peaks(s->single, QUICK_THRESHOLD * mean_of(s->single, QUICK_LAGS), false,
                          hints);
    for (size_t i = 0; i < LAGS; i++)
        add_periods(s, i);
    const size_t count = list_peaks(s->single, THRESHOLD * mean_of(s->single, LAGS), false, hints);
    const float mean = mean_of(s->triple, 3 * LAGS);
    const float threshold = mean < 1.2F * 3 * LAGS ? FAINT_THRESHOLD : THRESHOLD;
    return count + list_peaks(s->triple, threshold * mean, true, hints + count);
}
