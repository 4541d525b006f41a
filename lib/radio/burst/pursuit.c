/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Equalises a burst while following its channel, in one of two ways.
 *
 * A channel that is steady, or too weak for decisions, is taken a stretch at once. Pilots give its
 * gain, and soft decisions now and then its shape. One that moves is taken in short hops with
 * decision feedback, at about three times the cost; the taps then carry the gain too, since they
 * pass smoothly through a fade where the shape alone turns abruptly. */
#include "radio/burst/feedback.h"
#include "radio/burst/state.h"
#include "radio/vector.h"

#define LEAST_MOTION 4e-4 /* that of a Doppler of about 3e-5 of the symbol rate */

enum {
    HOP = 32,         /* symbols */
    PATIENCE = 16,    /* stretches after which hops that do not pay are given up */
    STEADY_PERIOD = 8 /* stretches from one look at a steady channel to the next */
};

void pursuit_begin(demodulator *d)
{
    tune(d);
    d->unseen = 1; /* the fit is that of the second stretch */
    d->close = 0;
    d->gain = d->burst.gains[0].gain;
    memset(d->sent, 0, sizeof d->sent);
}

static void learn(demodulator *d, size_t first, size_t count, double doubt, double variance)
{
    comparison seen;
    const guess g = {d->sent, first, count, doubt * d->gain_power, fmin(doubt / variance, 1),
                     false};
    equaliser_compare(d->equaliser, g, &seen);
    if (count == STRETCH)
        channel_keep_shape(&d->channel, seen.error);
    channel_correct(&d->channel, &seen);
}

/* The decisions know the gain better than the pilots do. */
static void keep_decisions(demodulator *d, const stretch *s)
{
    d->last_gain = d->gain;
    d->gain = cf_times(s->gain, vector_correlate(s->level, s->decisions, STRETCH)) /
              (float)(vector_energy(s->decisions, STRETCH) + STRETCH * s->doubt);
    d->gain_power = cd_power(d->gain);
    for (size_t i = 0; i < STRETCH; i++)
        d->sent[PAST + i] = cf_times(recovery_as_sent(&d->burst, s->decisions[i]), d->gain);
}

static void take_at_once(demodulator *d, size_t groups, stretch *s)
{
    recovery *r = &d->burst;
    const bool often = d->channel.lively || r->groups < r->format->training_groups;
    const bool due =
        r->groups >= FITTED * STRETCH_GROUPS && (++d->unseen >= STEADY_PERIOD || often);
    if (due) {
        channel_advance(&d->channel, d->unseen);
        d->unseen = 0;
    }
    if (due || d->gain_power > 2 * d->tuned_power || d->gain_power < d->tuned_power / 2)
        tune(d);
    equalise(d, r->groups * GROUP, r->symbols);
    recovery_read_stretch(r, groups, s);
    if (groups < STRETCH_GROUPS)
        return;
    keep_decisions(d, s);
    if (due) {
        learn(d, 0, STRETCH, s->doubt, s->variance);
        channel_leave_gain(&d->channel);
    }
}

static predictor design(demodulator *d)
{
    predictor p;
    tune(d);
    predictor_design(&p, equaliser_errors(d->equaliser));
    return p;
}

/* Hops follow phase noise less well, so they need a reason: a shape that moves, or a null. */
static bool hops_pay(const demodulator *d, const predictor *p, size_t group)
{
    const double motion = channel_motion(&d->channel) * d->gain_power;
    const bool moves = d->channel.lively && motion > LEAST_MOTION * d->gain_power &&
                       motion > d->channel.noise / 20;
    return (moves || p->linear > 2 * p->left) && feedback_is_safe(p, &d->burst, group);
}

static void take_in_hops(demodulator *d, size_t groups, stretch *s)
{
    recovery *r = &d->burst;
    const size_t first = r->groups * GROUP;
    bool pays = false;
    feed_frame(&d->feed, first, d->equaliser);
    for (size_t at = 0; at < groups * GROUP; at += HOP) {
        channel_advance(&d->channel, d->unseen + (double)HOP / STRETCH);
        d->unseen = 0;
        const predictor p = design(d);
        const double variance = p.left / (1 - p.left);
        const double doubt = feedback_run(&p, r, first + at, HOP, equaliser_run(d->equaliser) + at,
                                          d->gain, d->sent + PAST + at);
        for (size_t i = 0; i < HOP; i += GROUP)
            r->noise[(first + at + i) / GROUP] = (float)(variance * d->tuned_power);
        pays = pays || hops_pay(d, &p, (first + at) / GROUP);
        learn(d, at, HOP, doubt, variance);
    }
    recovery_read_stretch(r, groups, s);
    d->close = pays ? PATIENCE : d->close - 1;
    d->last_gain = d->gain;
}

/* Whether the linear equaliser loses over 3 dB. */
static bool has_null(const demodulator *d)
{
    return d->symbol_noise * vector_energy(d->channel.taps, TAPS) > 2 * d->channel.noise;
}

/* The taps take over the gain from the next stretch's start. */
static void consider_hops(demodulator *d)
{
    const predictor p = design(d);
    if (!hops_pay(d, &p, d->burst.groups))
        return;
    channel_take_gain(&d->channel, 1 - d->last_gain / d->gain);
    d->unseen += 0.5 - 0.5 * HOP / STRETCH;
    d->close = PATIENCE;
}

void pursuit_take(demodulator *d, size_t groups)
{
    const bool fitted = d->burst.groups < FITTED * STRETCH_GROUPS;
    stretch s;
    memcpy(d->sent, d->sent + STRETCH, PAST * sizeof *d->sent);
    if (!fitted && !d->close && (d->channel.lively || (d->unseen == 0 && has_null(d))))
        consider_hops(d);
    if (d->close)
        take_in_hops(d, groups, &s);
    else
        take_at_once(d, groups, &s);
    if (groups == STRETCH_GROUPS)
        feed_advance(&d->feed, fitted ? NULL : s.level, s.decisions, s.doubt);
}
