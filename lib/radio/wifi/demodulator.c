/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/demodulator.h"

#include "radio/vector.h"

enum { WIDTH = WIFI_CARRIERS };

#define PHASE_NOISE 0.003 /* cycles that a cheap oscillator wanders in a symbol */
#define CLOCK_ERROR 30e-6
#define BEST_SNR 1e4 /* no radio is cleaner, and a simulation must not divide by 0 */

bool wifi_demodulator_prepare(arena *a, const wifi_carriers *carriers, wifi_demodulator *d)
{
    *d = (wifi_demodulator){carriers, ofdm_create(a, WIFI_SIZE),
                            .smoothers = {wifi_smoother_create(a, carriers->long_training[0]),
                                          wifi_smoother_create(a, carriers->long_training[1])}};
    return arena_ok(a);
}

static size_t data_carriers(const wifi_demodulator *d) { return d->ht ? WIFI_MOST_DATA : 48; }

/* The transform starts a little before the first path's symbol does. */
static void step(wifi_demodulator *d, stretch in, size_t guard, cfloat *carriers)
{
    const double length = (double)(guard + WIFI_SIZE), symbols = length / WIFI_SYMBOL;
    const double early = fmin(d->lead + 3, guard && guard < WIFI_GUARD ? 3 + d->lead / 2 : 11);
    const double start = d->end + (double)guard + d->drift * symbols;
    const ofdm_place at = {start, early, d->frequency, d->end, d->phase};
    ofdm_demodulate(d->ofdm, in, at, WIDTH, carriers);
    d->phase += d->frequency * (start + WIFI_SIZE - d->end);
    d->end = start + WIFI_SIZE;
    kalman_move(&d->carrier, symbols, square(PHASE_NOISE), square(PHASE_NOISE / 30));
    kalman_move(&d->clock, symbols, 0, square(1e-7 * WIFI_SYMBOL));
}

/* `channel` holds the mean of so many training symbols. */
static void train(wifi_demodulator *d, double symbols)
{
    vector_times(d->channel, d->carriers->long_training[d->ht], WIDTH, d->channel);
    wifi_smooth(d->smoothers[d->ht], d->noise / symbols, d->channel);
    d->signal = vector_energy(d->channel, WIDTH) / (double)(data_carriers(d) + WIFI_PILOTS) + 1e-30;
    d->noise = fmax(d->noise, d->signal / BEST_SNR);
    for (size_t i = 0; i < data_carriers(d); i++) {
        const cfloat gain = d->channel[d->carriers->data_places[d->ht][i]];
        const double power = cd_power(gain) + 1e-6 * d->noise;
        d->inverses[i] = conjf(gain) * (float)(1 / power);
        d->precisions[2 * i] = d->precisions[2 * i + 1] = (float)(power / d->noise);
    }
    d->carrier.value = d->noise / d->signal / (100 * symbols) / square(2 * PI);
    d->carrier.both = 0;
    d->held = 1;
}

void wifi_demodulator_start(wifi_demodulator *d, stretch in, wifi_arrival arrival)
{
    cfloat first[WIDTH], second[WIDTH];
    d->end = arrival.start;
    d->lead = arrival.lead;
    d->frequency = arrival.frequency;
    d->drift = d->phase = 0;
    d->number = d->ht = false;
    d->carrier = (kalman){0};
    d->clock = (kalman){.rate = square(CLOCK_ERROR * WIFI_SYMBOL)};
    step(d, in, 0, first);
    step(d, in, 0, second);
    vector_add(first, second, WIDTH, d->channel);
    vector_scale(d->channel, 0.5F, WIDTH, d->channel);
    vector_subtract(first, second, WIDTH, first);
    d->noise = vector_energy(first, WIDTH) / (2 * WIDTH);
    train(d, 2);
    const double share = d->noise / d->signal;
    d->carrier.rate = (share + square(share)) / 64 / square(2 * PI) + square(PHASE_NOISE);
    kalman_move(&d->carrier, 0.4, 0, 0); /* from the middle of the two */
}

void wifi_demodulator_retrain(wifi_demodulator *d, stretch in)
{
    d->ht = true;
    step(d, in, WIFI_GUARD, d->channel);
    step(d, in, WIFI_GUARD, d->channel);
    train(d, 1);
}

/* Returns the turn, in cycles, that is still to be taken out of this symbol. */
static double follow_pilots(wifi_demodulator *d, const cfloat *carriers)
{
    cdouble sum = 0, moment = 0;
    double weight = 1e-6 * d->noise, first = 0, second = 0;
    for (size_t i = 0; i < WIFI_PILOTS; i++) {
        const size_t place = wifi_pilot_places[i];
        const double k = (double)place - (WIDTH - 1) / 2.0, power = cd_power(d->channel[place]);
        const cdouble seen = cd_against(carriers[place], d->channel[place]) *
                             wifi_pilot(d->carriers, d->ht, d->number, i);
        sum += seen;
        moment += k * seen;
        weight += power;
        first += k * power;
        second += k * k * power;
    }
    /* Faded pilots say little, so they move this little. */
    d->held += (creal(sum) / weight - d->held) * fmin(weight / d->noise / 64, 0.25);
    const double doubt = d->noise / 2 / square(2 * PI);
    const kalman_correction phase =
        kalman_measure(&d->carrier, false, atan2f((float)cimag(sum), (float)creal(sum)) / (2 * PI),
                       doubt / weight * (1 + d->noise / weight));
    d->phase += phase.value;
    d->frequency += phase.rate / WIFI_SYMBOL;

    const double spread = second - first * first / weight + 1e-6 * d->noise;
    const double late = -cimag(moment - sum * first / weight) / spread * WIFI_SIZE / (2 * PI);
    const kalman_correction time =
        kalman_measure(&d->clock, false, fmax(fmin(late, 2), -2),
                       doubt / spread * square(WIFI_SIZE) + square(0.02));
    d->end += time.value;
    d->phase += d->frequency * time.value;
    d->drift += time.rate;
    return phase.value;
}

void wifi_demodulate(wifi_demodulator *d, stretch in, size_t guard, cfloat *points)
{
    cfloat carriers[WIDTH];
    const size_t count = data_carriers(d);
    step(d, in, guard, carriers);
    const double turn = follow_pilots(d, carriers);
    d->number++;
    for (size_t i = 0; i < count; i++)
        points[i] = carriers[d->carriers->data_places[d->ht][i]];
    vector_times(points, d->inverses, count, points);
    vector_turn(points, cf_turn(-turn), count, points);
}

void wifi_demap(const wifi_demodulator *d, unsigned bits, const float *points, float *soft)
{
    const phyfec_constellation *c = d->carriers->constellations[bits / 2];
    c->kernels->demap_by_axis(c, points, data_carriers(d), d->precisions, soft);
}
