/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/tracker.h"

/* As shares of the noise variance. The steadiest averages some 300 pilots to each side. */
#define LEAST_WANDER 1e-5
#define MOST_WANDER 20
#define WANDER_STEP 30

#define EVIDENCE 4         /* the log-likelihood by which a livelier model must win */
#define WORST_SURPRISE 25  /* in variances; caps the weight of an outlier */
#define LOG_GAIN_LIMIT 3.0 /* 26 dB either way */

void tracker_advance(tracker *t, double steps, double value_noise, double rate_noise)
{
    t->value += steps * t->rate;
    t->value_variance += steps * (2 * t->covariance + steps * t->rate_variance) + value_noise;
    t->covariance += steps * t->rate_variance;
    t->rate_variance += rate_noise;
}

void tracker_correct(tracker *t, cdouble surprise, double variance)
{
    const double share = 1 / (t->value_variance + variance);
    t->value += t->value_variance * share * surprise;
    t->rate += t->covariance * share * surprise;
    t->rate_variance -= t->covariance * t->covariance * share;
    t->covariance *= variance * share;
    t->value_variance *= variance * share;
}

/* The frequency's wander is tied to the phase's, so that every model is equally well damped. */
static void next_group(tracker *t, carrier_model model)
{
    const double share = model.wander / model.variance;
    tracker_advance(t, 1, model.wander, 0.05 * model.wander * (share < 1 ? share : 1));
}

/* Filters forwards, and returns minus the log-likelihood of the readings. */
static double follow(const reading *readings, size_t groups, carrier_model model, tracker *track)
{
    tracker t = {.value_variance = 0.2, .rate_variance = 0.005};
    double cost = 0;
    for (size_t g = 0; g < groups; g++) {
        const cdouble gain = carrier_gain(t.value);
        const double power = cd_power(gain), variance = readings[g].variance / power;
        cdouble surprise = cd_against(readings[g].gain, gain) / power - 1;
        const double size = cd_power(surprise), expected = t.value_variance + variance;
        const double largest = 1 + 9 * variance; /* beyond which the logarithm is far from linear */
        if (size > largest)
            surprise *= sqrt(largest / size);
        cost += (size < WORST_SURPRISE * expected ? size / expected : WORST_SURPRISE) +
                logf((float)(expected * power));
        tracker_correct(&t, surprise, variance);
        if (fabs(creal(t.value)) > LOG_GAIN_LIMIT) {
            t.value = cd(copysign(LOG_GAIN_LIMIT, creal(t.value)), cimag(t.value));
            t.rate = cd(0, cimag(t.rate));
        }
        track[g] = t;
        next_group(&t, model);
    }
    return cost;
}

carrier_model carrier_steady(double variance)
{
    return (carrier_model){variance, LEAST_WANDER * variance};
}

/* Every model is tried: among those far too steady, the cost does not point the way. */
carrier_model carrier_choose(const reading *readings, size_t groups, double variance,
                             tracker *track)
{
    carrier_model best = carrier_steady(variance), model = best;
    double least = follow(readings, groups, best, track);
    while ((model.wander *= WANDER_STEP) < MOST_WANDER * variance) {
        const double cost = follow(readings, groups, model, track);
        if (cost < least - EVIDENCE) {
            least = cost;
            best = model;
        }
    }
    return best;
}

/* The backward pass is Rauch, Tung and Striebel's. */
void carrier_smooth(const reading *readings, size_t groups, carrier_model model, tracker *track)
{
    follow(readings, groups, model, track);
    for (size_t g = groups - 1; g-- > 0;) {
        tracker *t = &track[g], ahead = *t;
        next_group(&ahead, model);
        const cdouble value = track[g + 1].value - ahead.value;
        const cdouble rate = track[g + 1].rate - ahead.rate;
        const double inverse =
            1 / (ahead.value_variance * ahead.rate_variance - ahead.covariance * ahead.covariance);
        const cdouble x = (ahead.rate_variance * value - ahead.covariance * rate) * inverse;
        const cdouble y = (ahead.value_variance * rate - ahead.covariance * value) * inverse;
        t->value += t->value_variance * x + t->covariance * (x + y);
        t->rate += t->covariance * x + t->rate_variance * (x + y);
    }
}
