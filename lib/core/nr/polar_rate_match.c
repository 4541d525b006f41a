/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/polar_rate_match.h"

#include "base/sizes.h"
#include "nr/polar_table.h"

static size_t power_of_two_from(size_t least)
{
    size_t power = 1;
    while (power < least)
        power *= 2;
    return power;
}

/* 5.3.1 and 5.4.1.2. */
nr_polar_sizes nr_polar_size(nr_link link, size_t k, size_t e)
{
    const size_t above = power_of_two_from(e);
    const size_t n1 = 16 * e <= 9 * above && 16 * k < 9 * e ? above / 2 : above;
    const size_t n2 = power_of_two_from(8 * k);
    const size_t n = size_max(size_min(size_min(n1, n2), link == NR_UPLINK ? 1024 : 512), 32);
    const nr_selection selection = e >= n            ? NR_REPETITION
                                   : 16 * k <= 7 * e ? NR_PUNCTURING
                                                     : NR_SHORTENING;
    return (nr_polar_sizes){link, k, e, n, selection};
}

/* 5.4.1.1: J(i). */
static uint32_t subblock_interleave(size_t n, size_t i)
{
    const size_t length = n / NR_SUBBLOCKS;
    return (uint32_t)(nr_subblock_pattern[i / length] * length + i % length);
}

/* 5.4.1.2: the place in the codeword of e_i. */
static uint32_t select_bit(const nr_polar_sizes *s, size_t i)
{
    return subblock_interleave(s->n, s->selection == NR_PUNCTURING ? i + s->n - s->e : i % s->n);
}

/* 5.4.1.3: written into a triangle by rows, and read by columns. */
static void interleave_coded_bits(const nr_polar_sizes *s, uint32_t *source)
{
    size_t side = 1;
    while (side * (side + 1) / 2 < s->e)
        side++;
    for (size_t column = 0; column < side; column++)
        for (size_t row = 0, i = column; row < side - column && i < s->e; i += side - row++)
            *source++ = select_bit(s, i);
}

rate_map *nr_polar_rate_map(arena *a, const nr_polar_sizes *s)
{
    rate_map *map = rate_map_create(a, s->n, s->e);
    if (!map)
        return NULL;
    if (s->link == NR_UPLINK)
        interleave_coded_bits(s, map->source);
    else
        for (size_t i = 0; i < s->e; i++)
            map->source[i] = select_bit(s, i);
    for (size_t i = s->e; s->selection == NR_SHORTENING && i < s->n; i++)
        map->zeros[map->zero_count++] = subblock_interleave(s->n, i);
    return map;
}

/* 5.4.1.1: Q_F,tmp. */
void nr_polar_mark_unfit(const nr_polar_sizes *s, bool *unfit)
{
    const size_t n = s->n, e = s->e;
    for (size_t i = e; i < n; i++)
        unfit[subblock_interleave(n, s->selection == NR_PUNCTURING ? i - e : i)] = true;
    if (s->selection != NR_PUNCTURING)
        return;
    const size_t count = 4 * e >= 3 * n ? ceil_div(3 * n - 2 * e, 4) : ceil_div(9 * n - 4 * e, 16);
    for (size_t i = 0; i < count; i++)
        unfit[i] = true;
}
