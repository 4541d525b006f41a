/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/turbo_rate_match.h"

#include "base/bits.h"
#include "base/sizes.h"
#include "lte/subblock_table.h"

#define COLUMN_BITS 5
#define DUMMY SIZE_MAX

/* 5.1.4.1.1 and 5.1.4.1.2: the codeword's bit at a position of the whole buffer. */
static size_t bit_at(size_t position, size_t k, size_t fillers, size_t rows)
{
    const size_t padded = rows * LTE_SUBBLOCK_COLUMNS, dummies = padded - (k + 4);
    const size_t stream = position < padded ? 0 : 1 + (position - padded) % 2;
    const size_t index = stream ? (position - padded) / 2 : position;
    const size_t column = bits_reverse((uint32_t)(index / rows), COLUMN_BITS);
    const size_t written =
        (column + LTE_SUBBLOCK_COLUMNS * (index % rows) + (stream == 2)) % padded;
    return written < dummies + (stream < 2 ? fillers : 0) ? DUMMY
                                                          : 3 * (written - dummies) + stream;
}

bool lte_turbo_buffer_create(arena *a, size_t k, size_t fillers, size_t limit,
                             lte_turbo_buffer *out)
{
    const size_t rows = ceil_div(k + 4, LTE_SUBBLOCK_COLUMNS),
                 whole = 3 * rows * LTE_SUBBLOCK_COLUMNS;
    const size_t ncb = limit ? size_min(limit, whole) : whole;
    *out = (lte_turbo_buffer){.bits = ARENA_NEW(a, uint16_t, ncb)};
    for (size_t position = 0; out->bits && position < ncb; position++) {
        for (size_t rv = 0; rv < LTE_VERSIONS; rv++)
            if (position == rows * (2 * ceil_div(ncb, 8 * rows) * rv + 2) % ncb)
                out->starts[rv] = out->length;
        const size_t bit = bit_at(position, k, fillers, rows);
        if (bit != DUMMY)
            out->bits[out->length++] = (uint16_t)bit;
    }
    if (arena_ok(a) && !out->length)
        return arena_refuse(a, "a buffer of %zu positions a block holds no bit that is sent", ncb);
    for (size_t rv = 0; out->length && rv < LTE_VERSIONS; rv++)
        out->starts[rv] %= out->length;
    return arena_ok(a);
}

rate_map *lte_turbo_rate_map(arena *a, const lte_turbo_buffer *buffer, size_t k, size_t fillers,
                             size_t rv, size_t e)
{
    rate_map *map = rate_map_create(a, 3 * (k + 4), e);
    for (size_t i = 0; map && i < e; i++)
        map->source[i] = buffer->bits[(buffer->starts[rv] + i) % buffer->length];
    for (size_t i = 0; map && i < 2 * fillers; i++)
        map->zeros[map->zero_count++] = (uint32_t)(i / 2 * 3 + i % 2);
    return map;
}
