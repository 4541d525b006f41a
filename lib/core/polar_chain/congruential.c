/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar_chain/congruential.h"

#include <stdlib.h>

static int rising(const void *first, const void *second)
{
    const uint64_t x = *(const uint64_t *)first, y = *(const uint64_t *)second;
    return (x > y) - (x < y);
}

rate_map *congruential_rate_map(arena *a, size_t n, size_t e, congruential generator)
{
    const size_t buffer = generator.buffer ? generator.buffer : n;
    if (buffer > n)
        arena_refuse(a, "buffer=%zu is longer than n=%zu", buffer, n);
    rate_map *map = rate_map_create(a, n, e);
    uint64_t *terms = ARENA_NEW(a, uint64_t, n); /* s_i above i */
    if (!arena_ok(a))
        return NULL;
    uint64_t s = generator.seed;
    for (size_t i = 0; i < n; i++) {
        terms[i] = s << 32 | i;
        s = (generator.multiplier * s + generator.increment) % generator.modulus;
    }
    qsort(terms, n, sizeof *terms, rising);
    for (size_t i = 0; i < e; i++)
        map->source[i] = i < buffer ? (uint32_t)terms[generator.reverse ? n - 1 - i : i]
                                    : map->source[i - buffer];
    return map;
}
