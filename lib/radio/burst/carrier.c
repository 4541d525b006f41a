/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/carrier.h"

/* As shares of the noise variance. The steadiest averages some 300 pilots to each side. */
#define LEAST_WANDER 1e-5
#define MOST_WANDER 20
#define WANDER_STEP 30

/* For a fading gain, whatever the noise: Dopplers of about 1e-5 to 1e-3 of the symbol rate. */
static const double curvatures[] = {1e-9, 1e-7, 3e-6, 1e-4};

#define EVIDENCE 4         /* the log-likelihood by which a livelier model must win */
#define WORST_SURPRISE 25  /* in variances; caps the weight of an outlier */
#define JUMP 10            /* in variances, of a reading and of the next two as well */
#define LOG_GAIN_LIMIT 3.5 /* 30 dB either way */

static cfloat gain_of(cdouble value, carrier_model model)
{
    if (model.fading)
        return (cfloat)value;
    const float size = expf(fmaxf(-4, fminf((float)creal(value), 4)));
    const float phase = (float)cimag(value);
    return cf(size * cosf(phase), size * sinf(phase));
}

/* The frequency's wander is tied to the phase's, so that every model is equally well damped. */
static void next_group(tracker *t, carrier_model model)
{
    const double share = model.wander / model.variance;
    if (model.fading)
        tracker_advance(t, 1, 0, model.wander);
    else
        tracker_advance(t, 1, model.wander, 0.05 * model.wander * (share < 1 ? share : 1));
}

/* Whether the two readings after this one are as far from the gain, and agree with it. */
static bool has_jumped(const reading *r, cdouble gain, double uncertainty)
{
    const cdouble later = (r[1].gain + r[2].gain) / 2;
    const double step = cd_power(later - gain);
    return step > JUMP * (uncertainty + (r[1].variance + r[2].variance) / 4) &&
           cd_power(r[0].gain - later) < step / 3 && cd_power(r[1].gain - r[2].gain) < step / 3;
}

static void restart(tracker *t, const reading *r, cdouble gain, carrier_model model)
{
    const double power = cd_power(r->gain) + r->variance;
    t->value = model.fading ? r->gain : t->value + clog(r->gain / gain + 1e-3);
    t->value_variance = r->variance / (model.fading ? 1 : power);
    t->covariance = 0;
}

/* Filters forwards, and returns minus the log-likelihood of the readings. */
static double follow(const reading *readings, size_t groups, carrier_model model,
                     carrier_point *track)
{
    tracker t = {.value = model.fading, .value_variance = 0.2, .rate_variance = 0.005};
    double cost = 0;
    for (size_t g = 0; g < groups; g++) {
        const cdouble gain = gain_of(t.value, model);
        const double unit = model.fading ? 1 : cd_power(gain), scale = 1 / unit;
        const double variance = readings[g].variance * scale;
        cdouble surprise = readings[g].gain - gain;
        track[g].surprise = (cfloat)surprise;
        if (!model.fading)
            surprise = cd_against(surprise, gain) * scale;
        const double size = cd_power(surprise), expected = t.value_variance + variance;
        cost += (size < WORST_SURPRISE * expected ? size / expected : WORST_SURPRISE) +
                logf((float)(expected * unit));
        track[g].jumped = size > JUMP * expected && g && g + 2 < groups &&
                          has_jumped(readings + g, gain, t.value_variance * unit);
        const double largest = 1 + 9 * variance; /* beyond which the logarithm is far from linear */
        if (size > largest)
            surprise *= sqrt(largest / size);
        if (track[g].jumped)
            restart(&t, readings + g, gain, model);
        else
            tracker_correct(&t, surprise, variance);
        if (!model.fading && fabs(creal(t.value)) > LOG_GAIN_LIMIT) {
            t.value = cd(copysign(LOG_GAIN_LIMIT, creal(t.value)), cimag(t.value));
            t.rate = cd(0, cimag(t.rate));
        }
        track[g].state = t;
        next_group(&t, model);
    }
    return cost;
}

carrier_model carrier_steady(double variance)
{
    return (carrier_model){variance, LEAST_WANDER * variance, false};
}

typedef struct {
    const reading *readings;
    size_t groups;
    carrier_point *track;
    carrier_model best;
    double least;
} contest;

static void enter(contest *c, carrier_model model, double evidence)
{
    const double cost = follow(c->readings, c->groups, model, c->track);
    if (cost < c->least - evidence) {
        c->least = cost;
        c->best = model;
    }
}

/* Whether a track leaves only noise: errors of the right size, of which none foretells the next. */
static bool leaves_noise(const reading *readings, size_t groups, const carrier_point *track)
{
    cdouble recent = 0;
    double sizes = 0, trends = 0;
    for (size_t g = 0; g < groups; g++) {
        const cdouble error = track[g].surprise / sqrtf(readings[g].variance);
        trends += creal(cd_against(error, recent));
        sizes += cd_power(error);
        recent = 0.95 * recent + 0.3 * error; /* which keeps its power */
    }
    return sizes < 1.5 * (double)groups && trends < 1.5 * sqrt((double)groups);
}

/* Unless the steadiest will do, every model is tried: among those far too steady, the cost does not
 * point the way. */
carrier_model carrier_choose(const reading *readings, size_t groups, double variance,
                             carrier_point *track)
{
    carrier_model model = carrier_steady(variance);
    contest c = {readings, groups, track, model, follow(readings, groups, model, track)};
    if (leaves_noise(readings, groups, track))
        return model;
    while ((model.wander *= WANDER_STEP) < MOST_WANDER * variance)
        enter(&c, model, EVIDENCE);
    for (size_t i = 0; !carrier_is_steady(c.best) && i < sizeof curvatures / sizeof(double); i++)
        enter(&c, (carrier_model){variance, curvatures[i], true}, 0);
    return c.best;
}

/* Rauch, Tung and Striebel's backward step. */
static void look_back(tracker *t, const tracker *after, carrier_model model)
{
    tracker ahead = *t;
    next_group(&ahead, model);
    const cdouble value = after->value - ahead.value, rate = after->rate - ahead.rate;
    const double inverse =
        1 / (ahead.value_variance * ahead.rate_variance - ahead.covariance * ahead.covariance);
    const cdouble x = (ahead.rate_variance * value - ahead.covariance * rate) * inverse;
    const cdouble y = (ahead.value_variance * rate - ahead.covariance * value) * inverse;
    t->value += t->value_variance * x + t->covariance * (x + y);
    t->rate += t->covariance * x + t->rate_variance * (x + y);
}

void carrier_smooth(const reading *readings, size_t groups, carrier_model model,
                    carrier_point *track, reading *gains)
{
    follow(readings, groups, model, track);
    for (size_t g = groups; g-- > 0;) {
        const bool last = g + 1 == groups, jumps = !last && track[g + 1].jumped;
        if (!last && !jumps)
            look_back(&track[g].state, &track[g + 1].state, model);
        gains[g] = (reading){gain_of(track[g].state.value, model), 0};
        if (jumps)
            gains[g].variance = gains[g + 1].variance =
                (float)cd_power(gains[g + 1].gain - gains[g].gain) / 2;
    }
}

double carrier_frequency(const reading *gains, size_t groups)
{
    cdouble turn = 0;
    for (size_t g = 1; g < groups; g++)
        turn += cd_against(gains[g].gain, gains[g - 1].gain);
    return isfinite(cd_power(turn)) ? carg(turn) / (2 * PI) : 0;
}
