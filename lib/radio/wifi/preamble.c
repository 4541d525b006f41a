/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/preamble.h"

#include "radio/vector.h"

enum {
    PERIOD = 16, /* of the short training field */
    PERIODS = 6,
    WINDOW = PERIODS * PERIOD,
    SKIPPED = 64, /* from the best window's start to the first place for the long field */
    SYMBOLS = 5,
    SPAN = SYMBOLS * WIFI_SIZE,
    MOST_LEAD = 8
};

#define LIKENESS 0.09 /* squared; noise reaches it in one window of 5000 */
#define LEAST_FIT 5.5 /* of the weaker long symbol, over the mean */

correlator *wifi_correlator_create(arena *a, const wifi_carriers *carriers)
{
    return correlator_create(a, WIFI_SIZE, WIFI_SIZE, SYMBOLS, carriers->long_training[0], 1,
                             WIFI_CARRIERS, SPAN);
}

static cdouble repeat(stretch in, int64_t at, size_t lag, size_t count)
{
    const cfloat *samples = stream_at(in.stream, at);
    return vector_correlate(samples + lag, samples, count);
}

/* Moves to the first window that is like itself a period later. */
static bool scan(stretch in, int64_t *next)
{
    cdouble products[PERIODS] = {0};
    double energies[PERIODS + 1] = {0};
    const int64_t first = *next;
    for (int64_t at = first, i = 0; at + PERIOD <= in.to; at += PERIOD, i++) {
        energies[at / PERIOD % (PERIODS + 1)] = vector_energy(stream_at(in.stream, at), PERIOD);
        if (i)
            products[at / PERIOD % PERIODS] = repeat(in, at - PERIOD, PERIOD, PERIOD);
        if (i < PERIODS)
            continue;
        cdouble sum = 0;
        double energy = energies[PERIODS];
        for (size_t j = 0; j < PERIODS; j++) {
            sum += products[j];
            energy += energies[j];
        }
        *next = at - WINDOW;
        if (cd_power(sum * (PERIODS + 1.0) / PERIODS) > LIKENESS * energy * energy)
            return true;
        *next += PERIOD;
    }
    return false;
}

/* Climbs to the window that the short field fills best. */
static bool climb(stretch in, int64_t *at)
{
    double best = 0;
    for (int64_t trial = *at; trial <= *at + 4 * PERIOD; trial += PERIOD) {
        if (trial + WINDOW + PERIOD > in.to)
            return false;
        const double height = cd_power(repeat(in, trial, PERIOD, WINDOW)) /
                              (vector_energy(stream_at(in.stream, trial), WINDOW + PERIOD) + 1e-30);
        if (height > 1.1 * best) {
            best = height;
            *at = trial;
        }
    }
    return *at + SKIPPED + SPAN <= in.to;
}

static bool time_packet(correlator *c, stretch in, int64_t at, wifi_arrival *found)
{
    const size_t places = correlator_load(c, (stretch){in.stream, at, at + SPAN}) - WIFI_SIZE;
    const float *fits = correlator_run(c, 0, found->frequency * WIFI_SIZE);
    const float mean = reals_total(fits, places + WIFI_SIZE) / (float)(places + WIFI_SIZE);
    float both[SPAN];
    reals_add(fits, fits + WIFI_SIZE, places, both);
    const size_t top = MOST_LEAD + reals_largest(both + MOST_LEAD, places - MOST_LEAD);
    size_t lead = MOST_LEAD;
    while (lead && !(both[top - lead] > fmaxf(both[top] / 16, 8 * mean)))
        lead--;
    found->start = (double)(at + (int64_t)top);
    found->lead = (double)lead;
    /* The field's prefix is half a symbol, which with the first makes a lesser pair. */
    const bool early = top + WIFI_SIZE >= places && fits[top] < 0.45F * fits[top + WIFI_SIZE];
    return !early && fminf(fits[top], fits[top + WIFI_SIZE]) > LEAST_FIT * mean;
}

/* Both fields repeat after 64 samples, which tells the frequency four times as well. */
static void refine_frequency(stretch in, wifi_arrival *found)
{
    const int64_t start = (int64_t)found->start, shorts = start - 32 - 2 * WIFI_SIZE;
    const cdouble turn = repeat(in, start - 24, WIFI_SIZE, WIFI_SIZE + 20) +
                         (shorts >= in.from ? repeat(in, shorts, WIFI_SIZE, WIFI_SIZE - 4) : 0);
    found->frequency +=
        carg(cd_against(turn, cd_turn(found->frequency * WIFI_SIZE))) / (2 * PI * WIFI_SIZE);
}

bool wifi_preamble_find(correlator *c, stretch in, int64_t *next, wifi_arrival *found)
{
    while (scan(in, next)) {
        int64_t at = *next;
        /* A tone is as like itself after half a period, and the short field is not. */
        if (cd_power(repeat(in, at, PERIOD / 2, WINDOW)) >
            0.9 * cd_power(repeat(in, at, PERIOD, WINDOW))) {
            *next += 2 * PERIOD;
            continue;
        }
        if (!climb(in, &at))
            return false;
        *next = at + 3 * PERIOD;
        found->frequency = carg(repeat(in, at, PERIOD, WINDOW)) / (2 * PI * PERIOD);
        if (time_packet(c, in, at + SKIPPED, found)) {
            refine_frequency(in, found);
            *next = (int64_t)found->start / PERIOD * PERIOD + 2 * WIFI_SIZE;
            return true;
        }
    }
    return false;
}
