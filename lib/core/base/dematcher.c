/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/dematcher.h"

#include "base/repeats.h"
#include "base/sizes.h"

#include <string.h>

#define RUN 256 /* values in hand at a time */

struct dematcher {
    const rate_map *map;
    const soft_kernels *soft;
    const repeat_kernels *repeats;
    size_t most;   /* copies of one bit */
    size_t period; /* after which the sent bits go round again; 0 if they do not */
};

/* `distinct` places are sent in all. */
static bool goes_round(const rate_map *map, size_t distinct)
{
    return !memcmp(map->source, map->source + distinct,
                   (map->sent_bits - distinct) * sizeof *map->source);
}

dematcher *dematcher_create(arena *a, const rate_map *map)
{
    dematcher *d = map ? ARENA_NEW(a, dematcher, 1) : NULL;
    uint32_t *copies = d ? ARENA_NEW(a, uint32_t, map->codeword_bits) : NULL;
    if (!copies)
        return NULL;
    *d = (dematcher){map, WIDE_PICK(soft_ops, arena_isa(a)), KERNEL_PICK(repeat_ops, arena_isa(a)),
                     0, 0};
    size_t distinct = 0;
    for (size_t i = 0; i < map->sent_bits; i++) {
        distinct += !copies[map->source[i]];
        d->most = size_max(d->most, ++copies[map->source[i]]);
    }
    d->period = goes_round(map, distinct) ? distinct : 0;
    return d;
}

static void scatter(const float *restrict values, const uint32_t *restrict place, size_t count,
                    float *restrict codeword)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        codeword[place[i]] = values[i];
}

/* Adds whole laps side by side, which is quicker than placing each value. */
static float add_laps(const dematcher *d, phyfec_soft received, repeat_rule rule, float *codeword)
{
    const size_t sent = d->map->sent_bits;
    float sums[RUN], total = 0;
    for (size_t first = 0; first < d->period; first += RUN) {
        const size_t count = size_min(RUN, d->period - first);
        memset(sums, 0, count * sizeof *sums);
        for (size_t at = first; at < sent; at += d->period)
            total += d->repeats->add(phyfec_soft_skip(received, at), size_min(count, sent - at), 1,
                                     rule, sums);
        scatter(sums, d->map->source + first, count, codeword);
    }
    return total;
}

static void place_values(const dematcher *d, phyfec_soft received, float *codeword)
{
    float values[RUN];
    for (size_t first = 0; first < d->map->sent_bits; first += RUN) {
        const size_t count = size_min(RUN, d->map->sent_bits - first);
        d->soft->to_float(phyfec_soft_skip(received, first), count, values);
        scatter(values, d->map->source + first, count, codeword);
    }
}

float dematcher_run(const dematcher *d, phyfec_soft received, float *codeword)
{
    const rate_map *map = d->map;
    if (d->period != map->codeword_bits)
        memset(codeword, 0, map->codeword_bits * sizeof *codeword);
    if (d->most <= 1) {
        place_values(d, received, codeword);
        return 1;
    }
    const repeat_rule rule = repeat_rule_for(d->soft, received, map->sent_bits, map->sent_bits);
    const float before =
        d->period ? add_laps(d, received, rule, codeword)
                  : d->repeats->add_at(received, map->sent_bits, map->source, rule, codeword);
    return before > 0 ? d->repeats->total(codeword, map->codeword_bits) / before : 1;
}
