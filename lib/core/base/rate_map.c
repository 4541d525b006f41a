/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/rate_map.h"

#include "base/soft.h"

#include <math.h>
#include <string.h>

rate_map *rate_map_create(arena *a, size_t codeword_bits, size_t sent_bits)
{
    rate_map *map = ARENA_NEW(a, rate_map, 1);
    if (!map)
        return NULL;
    map->codeword_bits = codeword_bits;
    map->sent_bits = sent_bits;
    map->source = ARENA_NEW(a, uint32_t, sent_bits);
    map->zeros = ARENA_NEW(a, uint32_t, codeword_bits);
    return map->source && map->zeros ? map : NULL;
}

void rate_map_select(const rate_map *map, const uint8_t *codeword, uint8_t *sent)
{
    const uint32_t *source = map->source;
    for (size_t i = 0, count = map->sent_bits; i < count; i++)
        sent[i] = codeword[source[i]];
}

/* False if a sum of finite values overflowed. */
static bool add_up(const rate_map *map, phyfec_soft received, float gain, float *codeword)
{
    bool overflow = false;
    memset(codeword, 0, map->codeword_bits * sizeof *codeword);
    for (size_t i = 0; i < map->sent_bits; i++) {
        float *sum = &codeword[map->source[i]];
        const float before = *sum, value = soft_at(received, i) * gain;
        *sum = before + value;
        if (!isfinite(*sum)) {
            overflow |= isfinite(before) && isfinite(value);
            *sum = isnan(*sum) ? 0 : *sum;
        }
    }
    return !overflow;
}

void rate_map_combine(const rate_map *map, phyfec_soft received, float *codeword)
{
    if (!add_up(map, received, 1, codeword))
        add_up(map, received, 0x1p-32f, codeword);
    for (size_t i = 0; i < map->zero_count; i++)
        codeword[map->zeros[i]] = -INFINITY;
}
