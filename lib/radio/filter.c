/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/filter.h"

#include <phyfec/burst.h>

#define ROLL_OFF 0.3

bool pulse_rate_allowed(arena *a, unsigned samples_per_symbol)
{
    const unsigned least = PHYFEC_BURST_MIN_SAMPLES_PER_SYMBOL;
    const unsigned most = PHYFEC_BURST_MAX_SAMPLES_PER_SYMBOL;
    return (samples_per_symbol >= least && samples_per_symbol <= most) ||
           arena_refuse(a, "samples_per_symbol=%d is not from %u to %u", (int)samples_per_symbol,
                        least, most);
}

/* At `t` symbols from the peak. */
static double root_raised_cosine(double t)
{
    if (fabs(t) >= PULSE_REACH)
        return 0;
    if (fabs(t) < 1e-6 || fabs(fabs(4 * ROLL_OFF * t) - 1) < 1e-6)
        t += 1e-5; /* off the removable poles */
    const double edge = 4 * ROLL_OFF * t;
    return (sin(PI * t * (1 - ROLL_OFF)) + edge * cos(PI * t * (1 + ROLL_OFF))) /
           (PI * t * (1 - edge * edge));
}

/* `reach` is in samples, and the shape's argument is in units of `spacing` of them. */
static pulse_filter *tabulate(arena *a, double (*shape)(double), size_t reach, double spacing,
                              unsigned phases, double gain)
{
    pulse_filter *pulse = ARENA_NEW(a, pulse_filter, 1);
    float *taps = ARENA_NEW(a, float, 4 * reach * phases);
    if (!pulse || !taps)
        return NULL;
    *pulse = (pulse_filter){2 * reach, phases, taps};
    for (unsigned phase = 0; phase < phases; phase++)
        for (size_t t = 1; t <= 2 * reach; t++, taps += 2) {
            const double offset = (double)t - (double)reach - (double)phase / phases;
            taps[0] = taps[1] = (float)(gain * shape(offset / spacing));
        }
    return pulse;
}

pulse_filter *pulse_create(arena *a, unsigned spacing, unsigned phases, double gain)
{
    return tabulate(a, root_raised_cosine, PULSE_REACH * spacing, spacing, phases, gain);
}

/* Under a Blackman window. */
static double windowed_sinc(double t, double reach)
{
    const double x = PI * t + 1e-9;
    return sin(x) / x * (0.42 + 0.5 * cos(x / reach) + 0.08 * cos(2 * x / reach));
}

static double short_sinc(double t) { return windowed_sinc(t, INTERPOLATOR_REACH); }
static double long_sinc(double t) { return windowed_sinc(t, 2 * PULSE_REACH); }

pulse_filter *interpolator_create(arena *a)
{
    return tabulate(a, short_sinc, INTERPOLATOR_REACH, 1, 256, 1);
}

pulse_filter *decimator_create(arena *a, unsigned samples_per_symbol)
{
    return tabulate(a, long_sinc, PULSE_REACH * samples_per_symbol, samples_per_symbol / 2.0, 2,
                    2.0 / samples_per_symbol);
}
