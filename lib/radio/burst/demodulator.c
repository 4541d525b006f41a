/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/demodulator.h"

#include "base/sizes.h"
#include "radio/burst/state.h"

#include <string.h>

demodulator *demodulator_create(arena *a, const burst_layout *layout, tone_finder *tones)
{
    demodulator *d = ARENA_NEW(a, demodulator, 1);
    if (!d || !buffer_adopt(a, &d->soft) || !recovery_init(a, &d->burst, layout) ||
        !feed_init(a, &d->feed, tones))
        return NULL;
    d->equaliser = equaliser_create(a);
    return d;
}

static size_t all_groups(const demodulator *d)
{
    return d->burst.format->training_groups + layout_groups(&d->burst.header);
}

bool demodulator_begin(demodulator *d, const sample_window *window, const preamble *found,
                       bool *swapped)
{
    recovery *r = &d->burst;
    feed_begin(&d->feed, window, found);
    if (!recovery_reserve(r, found->format->training_groups) ||
        !(train_for_header(d, found->format, *swapped) ||
          train_for_header(d, found->format, !*swapped)) ||
        !recovery_reserve(r, all_groups(d)) ||
        !buffer_reserve(&d->soft, layout_capacity(&r->header) * sizeof(float)))
        return false;
    *swapped = d->feed.swapped;
    train_for_data(d);
    pursuit_begin(d);
    return true;
}

bool demodulator_advance(demodulator *d, const sample_window *window, bool ended)
{
    for (const size_t all = all_groups(d); d->burst.groups < all;) {
        if (!feed_fetch(&d->feed, window, all * GROUP, ended))
            return false;
        pursuit_take(d, size_min(STRETCH_GROUPS, all - d->burst.groups));
    }
    return true;
}

int64_t demodulator_sample(const demodulator *d) { return feed_sample(&d->feed); }

const burst_header *demodulator_header(const demodulator *d) { return &d->burst.header; }

const float *demodulator_end(demodulator *d, phyfec_burst *burst)
{
    recovery *r = &d->burst;
    float *soft = d->soft.data;
    *burst = (phyfec_burst){.start = d->feed.start,
                            .sequence = r->header.sequence,
                            .bits_per_symbol = r->header.bits_per_symbol,
                            .symbols = (const float *)r->symbols,
                            .symbol_count = (r->groups - r->format->training_groups) * GROUP_DATA};
    const size_t known = recovery_finish(r, soft, &burst->snr_db);
    memset(soft + known, 0, (layout_capacity(&r->header) - known) * sizeof *soft);
    layout_descramble(&r->header, soft);
    burst->frequency = d->feed.frequency + carrier_frequency(r->gains, r->groups) /
                                               (d->feed.swapped ? -2 * GROUP : 2 * GROUP);
    return soft;
}
