/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a burst's known symbols say of the channel and the radios. */
#include "radio/burst/state.h"
#include "radio/vector.h"

#define MOST_ROUNDS 10

static void compare_known(demodulator *d, size_t stretch_index, comparison *seen)
{
    for (size_t i = 0, k = stretch_index * STRETCH - PAST; i < PAST + STRETCH; i++, k++)
        d->sent[i] = k < MAX_TRAINING ? recovery_as_sent(&d->burst, d->burst.training[k]) : 0;
    feed_frame(&d->feed, stretch_index * STRETCH, d->equaliser);
    equaliser_compare(d->equaliser, (guess){d->sent, 0, STRETCH, .any_gain = true}, seen);
}

/* Least squares by iteration: the symbols are nearly white, so what the errors correlate with is
 * nearly what the taps lack. It stops when a round changes less than the noise leaves in doubt. */
static void fit(demodulator *d, size_t stretches, bool afresh)
{
    if (afresh)
        memset(d->channel.taps, 0, sizeof d->channel.taps);
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        cfloat taps[TAPS] = {0}, rates[TAPS] = {0};
        double noise = 0, energy = 1e-9;
        equaliser_set_channel(d->equaliser, d->channel.taps);
        for (size_t s = 0; s < stretches; s++) {
            comparison seen;
            compare_known(d, s, &seen);
            for (size_t t = 0; t < TAPS; t++)
                rates[t] += seen.error[t] * ((float)s - 1) / 2;
            vector_scale(seen.error, (float)seen.energy, TAPS, seen.error);
            vector_add(taps, seen.error, TAPS, taps);
            noise += seen.noise / (double)stretches;
            energy += seen.energy;
        }
        vector_scale(taps, (float)(1 / energy), TAPS, taps);
        const double variance = noise / energy, change = vector_energy(taps, TAPS);
        vector_add(taps, d->channel.taps, TAPS, taps);
        channel_begin(&d->channel, taps, variance,
                      stretches == FITTED && (round || !afresh) ? rates : NULL, 1.5 * variance,
                      noise + LEAST_NOISE);
        if ((round || !afresh) && (change < 1.3 * TAPS * variance || change < LEAST_NOISE / 8))
            break;
    }
    d->gain_power = 1;
    tune(d);
}

/* Leaves the channel as it was fitted, for the middle of the fitted stretches. */
static void equalise_training(demodulator *d, size_t first_group, cfloat *symbols)
{
    const channel fitted = d->channel;
    for (size_t g = first_group; g < d->burst.format->training_groups; g += STRETCH_GROUPS) {
        if (fitted.lively) {
            d->channel = fitted;
            channel_advance(&d->channel, (double)g / STRETCH_GROUPS - 1);
            tune(d);
        }
        equalise(d, g * GROUP, symbols);
    }
    d->channel = fitted;
}

bool train_for_header(demodulator *d, const burst_format *format, bool swapped)
{
    recovery_begin(&d->burst, format);
    d->feed.swapped = swapped;
    feed_prepare(&d->feed, false);
    fit(d, format->preamble_groups / STRETCH_GROUPS, true);
    equalise_training(d, 0, d->burst.symbols);
    return recovery_read_header(&d->burst);
}

static void train_again(demodulator *d)
{
    feed_prepare(&d->feed, false);
    fit(d, FITTED, false);
    equalise_training(d, 0, d->burst.symbols);
    recovery_read_training(&d->burst);
}

/* The receiver's imbalance adds the conjugate of its samples, and the transmitter's that of its
 * symbols. With no carrier offset the two are alike, and the first takes both. */
static void balance(demodulator *d)
{
    recovery *r = &d->burst;
    for (int round = 0; round < 3; round++) {
        feed_prepare(&d->feed, true);
        equalise_training(d, r->format->preamble_groups, d->mirrored);
        const cfloat received = recovery_find_image(r, d->mirrored);
        const cfloat sent = received == 0 ? recovery_find_image(r, NULL) : 0;
        if (received == 0 && sent == 0)
            break;
        d->feed.image += received;
        r->image += sent;
        train_again(d);
    }
}

void train_for_data(demodulator *d)
{
    recovery *r = &d->burst;
    d->feed.frequency += recovery_read_training(r) / (d->feed.swapped ? -2 : 2);
    if (r->format->preamble_groups < FITTED * STRETCH_GROUPS)
        train_again(d);
    if (r->header.bits_per_symbol > 2)
        balance(d);
    feed_prepare(&d->feed, false);
}
