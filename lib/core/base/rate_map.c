/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/rate_map.h"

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

void rate_map_place(const rate_map *map, const int8_t *sent, int8_t *codeword)
{
    const uint32_t *source = map->source;
    for (size_t i = 0, count = map->sent_bits; i < count; i++)
        codeword[source[i]] = sent[i];
}
