/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "chain/dematcher.h"

#include "base/sizes.h"
#include "base/soft.h"

#include <stdlib.h>
#include <string.h>

/* The mean magnitude of values about to be added, which clips them at five times that. */
#define REPEAT_LEVEL 24

struct dematcher {
    const rate_map *map;
    const soft_kernels *soft;
    float *values;       /* for each sent bit, without repeats */
    int8_t *quantised;   /* for each sent bit, with repeats */
    int32_t *sums;       /* for each bit of the codeword, in the order of first sending */
    uint32_t *sum_index; /* for each sent bit; NULL where the repeats just go round again */
    uint32_t *place;     /* of each sum in the codeword */
};

static void plan_repeats(arena *a, dematcher *d)
{
    const rate_map *map = d->map;
    const size_t n = map->codeword_bits;
    d->quantised = ARENA_NEW(a, int8_t, map->sent_bits);
    d->sums = ARENA_NEW(a, int32_t, n);
    d->place = map->source;
    if (!memcmp(map->source, map->source + n, (map->sent_bits - n) * sizeof *map->source))
        return;
    d->sum_index = map->source;
    d->place = ARENA_NEW(a, uint32_t, n);
    for (uint32_t i = 0; d->place && i < n; i++)
        d->place[i] = i;
}

dematcher *dematcher_create(arena *a, const rate_map *map)
{
    dematcher *d = ARENA_NEW(a, dematcher, 1);
    if (!d)
        return NULL;
    d->map = map;
    d->soft = KERNEL_PICK(soft_ops, arena_isa(a));
    d->values = ARENA_NEW(a, float, size_min(map->sent_bits, map->codeword_bits));
    if (map->sent_bits > map->codeword_bits)
        plan_repeats(a, d);
    return arena_ok(a) ? d : NULL;
}

static void add_repeats(const dematcher *d)
{
    const size_t n = d->map->codeword_bits, e = d->map->sent_bits;
    const int8_t *restrict quantised = d->quantised;
    const uint32_t *restrict index = d->sum_index;
    int32_t *restrict sums = d->sums;
    memset(sums, 0, n * sizeof *sums);
    for (size_t i = 0; index && i < e; i++)
        sums[index[i]] += quantised[i];
    for (size_t first = 0; !index && first < e; first += n)
        for (size_t i = 0, end = size_min(n, e - first); i < end; i++)
            sums[i] += quantised[first + i];
}

/* Leaves the sums in `values`, and returns the repeats' agreement. */
static float combine_repeats(dematcher *d, phyfec_soft received)
{
    const size_t n = d->map->codeword_bits, e = d->map->sent_bits;
    soft_normalise(d->soft, received, e, REPEAT_LEVEL, INT8_MAX, d->quantised);
    add_repeats(d);
    int32_t after = 0;
    for (size_t i = 0; i < n; i++) {
        after += abs(d->sums[i]);
        d->values[i] = (float)d->sums[i];
    }
    return after ? (float)after / (float)d->soft->clipped_sum(d->quantised, e, INT8_MAX) : 0;
}

static void scatter(const float *restrict values, const uint32_t *restrict place, size_t count,
                    float *restrict codeword)
{
    for (size_t i = 0; i < count; i++)
        codeword[place[i]] = values[i];
}

float dematcher_run(dematcher *d, phyfec_soft received, float *codeword)
{
    if (d->sums) {
        const float agreement = combine_repeats(d, received);
        scatter(d->values, d->place, d->map->codeword_bits, codeword);
        return agreement;
    }
    d->soft->to_float(received, d->map->sent_bits, d->values);
    scatter(d->values, d->map->source, d->map->sent_bits, codeword);
    return 1;
}
