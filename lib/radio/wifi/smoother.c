/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The basis is made of echoes ever further from the mean delay, each at right angles to those
 * before. Any start of it therefore spans the channels of some delay spread. */
#include "radio/wifi/smoother.h"

#include "radio/vector.h"

#include <string.h>

enum { WIDTH = WIFI_CARRIERS, ECHOES = 29 };

#define APART 0.9 /* samples; under 1, so that delays between two are spanned too */

/* Keeping a part adds its noise and saves its signal, so it gains its power less twice the noise.
 * A little more allows for a noise that is itself measured. */
#define PENALTY 2.8

struct wifi_smoother {
    cfloat basis[ECHOES][WIDTH];
    size_t used;
};

static void remove_part(const cdouble *unit, cdouble *v)
{
    cdouble part = 0;
    for (size_t k = 0; k < WIDTH; k++)
        part += cd_against(v[k], unit[k]);
    for (size_t k = 0; k < WIDTH; k++)
        v[k] -= part * unit[k];
}

wifi_smoother *wifi_smoother_create(arena *a, const cfloat *training)
{
    wifi_smoother *s = ARENA_NEW(a, wifi_smoother, 1);
    cdouble basis[ECHOES][WIDTH];
    for (int i = 0; s && i < ECHOES; i++) {
        const int steps = i % 2 ? (i + 1) / 2 : -i / 2;
        for (int k = 0; k < WIDTH; k++)
            basis[i][k] = training[k] != 0 ? cd_turn(-APART * steps * k / WIFI_SIZE) : 0;
        for (int j = 0; j < 2 * i; j++) /* twice over, for precision */
            remove_part(basis[j % i], basis[i]);
        double energy = 0;
        for (int k = 0; k < WIDTH; k++)
            energy += cd_power(basis[i][k]);
        for (int k = 0; k < WIDTH; k++) {
            s->basis[i][k] = (cfloat)(basis[i][k] /= sqrt(energy));
            s->used += !i && training[k] != 0;
        }
    }
    return s;
}

void wifi_smooth(const wifi_smoother *s, double noise, cfloat *channel)
{
    const double slope = cargf(vector_correlate(channel + 1, channel, WIDTH - 1)) / (2 * PI);
    cfloat level[WIDTH], parts[ECHOES];
    vector_rotate(channel, WIDTH, 0, -slope, level);
    double gain = 0, best = -INFINITY;
    size_t kept = 0;
    for (size_t i = 0; i < ECHOES; i++) {
        parts[i] = vector_correlate(level, s->basis[i], WIDTH);
        gain += cd_power(parts[i]) - PENALTY * noise;
        kept = gain > best ? i + 1 : kept;
        best = fmax(gain, best);
    }
    if (vector_energy(level, WIDTH) - PENALTY * noise * (double)s->used > best)
        return;
    memset(level, 0, sizeof level);
    for (size_t i = 0; i < kept; i++)
        for (size_t k = 0; k < WIDTH; k++)
            level[k] += cf_times(parts[i], s->basis[i][k]);
    vector_rotate(level, WIDTH, 0, slope, channel);
}
