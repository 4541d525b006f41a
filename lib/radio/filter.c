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

pulse_filter *pulse_create(arena *a, unsigned spacing, unsigned phases, double gain)
{
    const size_t reach = PULSE_REACH * spacing;
    pulse_filter *pulse = ARENA_NEW(a, pulse_filter, 1);
    float *taps = ARENA_NEW(a, float, 4 * reach * phases);
    if (!pulse || !taps)
        return NULL;
    *pulse = (pulse_filter){2 * reach, phases, taps};
    for (unsigned phase = 0; phase < phases; phase++)
        for (size_t t = 1; t <= 2 * reach; t++, taps += 2) {
            const double offset = (double)t - (double)reach - (double)phase / phases;
            taps[0] = taps[1] = (float)(gain * root_raised_cosine(offset / spacing));
        }
    return pulse;
}
