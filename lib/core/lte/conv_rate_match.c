/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/conv_rate_match.h"

#include "base/sizes.h"
#include "lte/subblock_table.h"

/* 5.1.4.2.1: a stream is written in rows after some dummy bits and read by permuted columns.
 * Returns where the next stream goes in the circular buffer, which keeps no dummy bits. */
static uint32_t *interleave_subblock(size_t k, size_t stream, uint32_t *buffer)
{
    const size_t padded = round_up(k, LTE_SUBBLOCK_COLUMNS), dummies = padded - k;
    for (size_t column = 0; column < LTE_SUBBLOCK_COLUMNS; column++)
        for (size_t i = lte_subblock_permutation[column]; i < padded; i += LTE_SUBBLOCK_COLUMNS)
            if (i >= dummies)
                *buffer++ = (uint32_t)((i - dummies) * LTE_CONV_STREAMS + stream);
    return buffer;
}

rate_map *lte_conv_rate_map(arena *a, size_t k, size_t e)
{
    const size_t length = LTE_CONV_STREAMS * k;
    rate_map *map = rate_map_create(a, length, e);
    uint32_t *buffer = ARENA_NEW(a, uint32_t, length);
    if (!map || !buffer)
        return NULL;
    /* 5.1.4.2.2: bit collection, selection and transmission. */
    uint32_t *next = buffer;
    for (size_t stream = 0; stream < LTE_CONV_STREAMS; stream++)
        next = interleave_subblock(k, stream, next);
    for (size_t i = 0; i < e; i++)
        map->source[i] = buffer[i % length];
    return map;
}
