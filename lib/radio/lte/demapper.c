/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/demapper.h"

#include "radio/sequence.h"
#include "radio/vector.h"

#define OUTLIER 5 /* times the mean power: an element that a tone has hit */

lte_demapper *lte_demapper_create(arena *a, const ofdm *o, double band)
{
    lte_demapper *d = ARENA_NEW(a, lte_demapper, 1);
    if (!d)
        return NULL;
    d->grid.ofdm = o;
    d->grid.band = band;
    d->estimator = lte_estimator_create(a, &d->grid);
    d->qpsk = constellation_create(a, 2);
    return arena_ok(a) ? d : NULL;
}

static cfloat gain_at(lte_demapper *d, size_t i, unsigned port)
{
    return lte_channel_of(d->estimator, d->elements[i].slot, port)[d->elements[i].k];
}

/* TS 36.211 6.3.4.3. With four ports, pairs take ports 0 and 2, then 1 and 3. */
static void combine_pair(lte_demapper *d, size_t i, unsigned ports)
{
    const unsigned first = ports == 4 ? i / 2 % 2 : 0, second = first + ports / 2;
    const cfloat y0 = d->received[i] * 0.70710678F, y1 = d->received[i + 1] * 0.70710678F;
    d->symbols[i] =
        cf_times(conjf(gain_at(d, i, first)), y0) + cf_times(gain_at(d, i + 1, second), conjf(y1));
    d->symbols[i + 1] =
        cf_times(conjf(gain_at(d, i + 1, first)), y1) - cf_times(gain_at(d, i, second), conjf(y0));
    d->variances[i] = d->variances[i + 1] = (d->variances[i] + d->variances[i + 1]) / 2;
}

/* Other cells' interference differs from channel to channel, so pilots cannot measure it. The
 * elements' own power stands in for it. */
void lte_demap(lte_demapper *d, size_t count, unsigned ports, float *soft)
{
    float heard = 1e-9F;
    for (size_t i = 0; i < count; i++) {
        const lte_element at = d->elements[i];
        d->received[i] = lte_grid_symbol(&d->grid, at.slot, at.symbol)[at.k];
        heard += d->received[i] != 0;
    }
    const float power = vector_energy(d->received, count) / heard + 1e-30F;
    vector_scale(d->received, 1 / power, count, d->received);
    for (size_t i = 0; i < count; i++) {
        d->variances[i] = fmaxf((float)(cd_power(d->received[i]) * power) / OUTLIER, 1);
        d->symbols[i] = ports == 1 ? cf_times(conjf(gain_at(d, i, 0)), d->received[i]) : 0;
    }
    for (size_t i = 0; ports > 1 && i + 1 < count; i += 2)
        combine_pair(d, i, ports);
    phyfec_constellation_demap_each(d->qpsk, (const float *)d->symbols, count, d->variances, soft);
}

void lte_demap_scrambled(lte_demapper *d, size_t count, uint32_t c_init, float *soft)
{
    lte_demap(d, count, d->grid.cell.ports, soft);
    gold_sequence(c_init, 2 * count, d->sequence);
    descramble(d->sequence, soft, 2 * count, soft);
}
