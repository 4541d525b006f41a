/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/channel.h"

#include "radio/vector.h"

#define CLEAR 3    /* times its variance, below which a tap's power is taken for noise */
#define MEMORY 0.7 /* of a trend */
#define TRENDING 5 /* times a trend's variance in a steady channel */
#define SURELY_TRENDING 12
#define LIVELY_UPDATES 12
#define TURNING 6       /* the rate's wander, over that which the Dopplers alone would give */
#define FORGETTING 0.05 /* of a speed, in a stretch */
#define FASTEST 0.03    /* radians a stretch, squared */

/* The taps' errors leak into one another, so none may follow its own all the way. */
#define MOST_WEIGHT 4

/* A comparison is of samples this far before the symbols that it served. */
#define LAG ((double)CHANNEL_REACH / STRETCH)

static void choose_taps(channel *c)
{
    for (size_t t = 0; t < TAPS; t++) {
        const tracker *k = &c->tracks[t];
        const double power = cd_power(k->value), floor = CLEAR * k->value_variance;
        const double kept = power > floor ? 1 - floor * floor / (power * power) : 0;
        c->taps[t] = (cfloat)((k->value + LAG * k->rate) * kept);
    }
}

void channel_begin(channel *c, const cfloat *taps, double variance, const cfloat *rates,
                   double rate_variance, double noise)
{
    *c = (channel){.noise = noise};
    for (size_t t = 0; t < TAPS; t++) {
        c->tracks[t] = (tracker){.value = taps[t], .value_variance = variance};
        if (rates && cd_power(rates[t]) > SURELY_TRENDING * rate_variance)
            c->lively = LIVELY_UPDATES;
    }
    for (size_t t = 0; rates && c->lively && t < TAPS; t++)
        if (cd_power(rates[t]) > CLEAR * rate_variance) {
            c->tracks[t].rate = rates[t];
            c->tracks[t].rate_variance = rate_variance;
        }
    choose_taps(c);
}

/* A path that turns fast also changes its rate fast: by the square of its Doppler. */
void channel_advance(channel *c, double stretches)
{
    double all = 0, energy = 1e-9;
    for (size_t t = 0; t < TAPS; t++) {
        const double speed = cd_power(c->tracks[t].rate);
        const double held = (1 - FORGETTING * stretches) * c->speeds[t];
        all += c->speeds[t] = speed > held ? speed : held;
        energy += cd_power(c->tracks[t].value);
    }
    c->energy = fmax(energy, c->energy);
    const double wander = TURNING * fmin(all / c->energy, FASTEST) * fmin(stretches, 1);
    for (size_t t = 0; t < TAPS; t++) {
        c->tracks[t].rate_variance += wander * c->speeds[t];
        tracker_advance(&c->tracks[t], stretches, 0, 0);
    }
    choose_taps(c);
}

void channel_correct(channel *c, const comparison *seen)
{
    const double noise = fmax(seen->noise, c->noise / 2), share = 1 / seen->trust;
    const double variance = noise * share * share * fmin(share, 1.5) / seen->energy,
                 boost = fmin(share, 2.5);
    if (!(variance > 0 && variance < 1e6))
        return;
    c->noise += (fmin(noise, 8 * c->noise) - c->noise) / 4;
    c->lively -= c->lively > 0;
    for (size_t t = 0; t < TAPS; t++) {
        tracker *k = &c->tracks[t];
        const cdouble surprise = c->taps[t] + boost * seen->error[t] - k->value;
        c->trends[t] = MEMORY * c->trends[t] + (1 - MEMORY) * surprise;
        const double trend = cd_power(c->trends[t]);
        const double usual = (1 - MEMORY) / (1 + MEMORY) * (variance + k->value_variance);
        const double excess = trend > TRENDING * usual ? trend - TRENDING * usual : 0;
        k->value_variance += excess;
        k->covariance += excess / 2;
        k->rate_variance += excess / 2;
        if (trend > SURELY_TRENDING * usual)
            c->lively = LIVELY_UPDATES;
        const double least = k->value_variance / MOST_WEIGHT;
        tracker_correct(k, surprise, variance > least ? variance : least);
    }
    if (channel_motion(c) > c->noise / 40)
        c->lively = LIVELY_UPDATES;
    choose_taps(c);
}

void channel_take_gain(channel *c, cdouble change)
{
    for (size_t t = 0; t < TAPS; t++) {
        tracker *k = &c->tracks[t];
        k->rate += change * k->value;
        k->rate_variance += cd_power(change * k->value) / 4;
    }
}

/* The share by which the taps' rates change them all alike. */
static cdouble common_rate(const channel *c)
{
    cdouble along = 0;
    double energy = 1e-9;
    for (const tracker *k = c->tracks; k < c->tracks + TAPS; k++) {
        along += cd_against(k->rate, k->value);
        energy += cd_power(k->value);
    }
    return along / energy;
}

void channel_leave_gain(channel *c)
{
    const cdouble common = conj(common_rate(c));
    for (tracker *k = c->tracks; k < c->tracks + TAPS; k++)
        k->rate -= cd_against(k->value, common);
}

double channel_motion(const channel *c)
{
    const cdouble common = conj(common_rate(c));
    double motion = 0;
    for (const tracker *k = c->tracks; k < c->tracks + TAPS; k++)
        motion += cd_power(k->rate - cd_against(k->value, common));
    return motion;
}

void channel_keep_shape(const channel *c, cfloat *error)
{
    cfloat slope[TAPS] = {0};
    for (size_t t = 2; t + 2 < TAPS; t++)
        slope[t] = 4 * (c->taps[t + 1] - c->taps[t - 1]) - (c->taps[t + 2] - c->taps[t - 2]);
    const cfloat gain =
        vector_correlate(error, c->taps, TAPS) / (vector_energy(c->taps, TAPS) + 1e-9F);
    for (size_t t = 0; t < TAPS; t++)
        error[t] -= cf_times(gain, c->taps[t]);
    if (c->lively) /* two close paths that fade look like a change of timing */
        return;
    const float late =
        crealf(vector_correlate(error, slope, TAPS)) / (vector_energy(slope, TAPS) + 1e-9F);
    for (size_t t = 0; t < TAPS; t++)
        error[t] -= late * slope[t];
}
