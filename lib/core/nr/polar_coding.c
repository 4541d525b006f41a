/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/polar_coding.h"

#include "nr/polar_table.h"
#include "polar/construction.h"
#include "polar_chain/positions.h"

#include <string.h>

/* 5.3.1.2: Q_I, the most reliable first. */
static uint32_t *choose_positions(arena *a, const nr_polar_sizes *s, size_t count)
{
    bool unfit[POLAR_NR_LENGTH] = {0};
    nr_polar_mark_unfit(s, unfit);
    uint32_t *ranked = ARENA_NEW(a, uint32_t, count);
    size_t found = 0;
    for (size_t i = POLAR_NR_LENGTH; ranked && found < count && i--;)
        if (polar_nr_sequence[i] < s->n && !unfit[polar_nr_sequence[i]])
            ranked[found++] = polar_nr_sequence[i];
    if (found < count)
        arena_refuse(a, "e=%zu leaves %zu usable positions for %zu bits", s->e, found, count);
    return found == count ? ranked : NULL;
}

/* 5.3.1.2 and 6.3.1.3.1: the parity-check bits take the last three of `ranked`. In a long word one
 * of them takes instead the most reliable of the K best with the least row weight. */
static void choose_parity_positions(const nr_polar_sizes *s, uint32_t *ranked)
{
    if (s->e - s->k + 3 <= 192)
        return;
    size_t lightest = 0;
    for (size_t i = 1; i < s->k; i++)
        if (__builtin_popcount(ranked[i]) < __builtin_popcount(ranked[lightest]))
            lightest = i;
    const uint32_t position = ranked[lightest];
    ranked[lightest] = ranked[s->k];
    ranked[s->k] = position;
}

/* 5.3.1.1: turns the positions of c' into those of c. */
static void interleave_input(size_t k, uint32_t *positions)
{
    uint32_t rising[NR_MAX_INTERLEAVED] = {0};
    memcpy(rising, positions, k * sizeof *positions);
    for (size_t m = 0, next = 0; m < NR_MAX_INTERLEAVED; m++)
        if (nr_input_pattern[m] >= NR_MAX_INTERLEAVED - k)
            positions[nr_input_pattern[m] - (NR_MAX_INTERLEAVED - k)] = rising[next++];
}

polar_block *nr_polar_block_create(arena *a, const nr_polar_sizes *sizes, size_t filler_bits,
                                   polar_block_spec spec)
{
    const polar_message message = spec.messages[0];
    spec.parity_count = message.crc.length == 6 ? NR_PARITY_CHECK_BITS : 0;
    uint32_t *ranked = choose_positions(a, sizes, sizes->k + spec.parity_count);
    if (ranked && spec.parity_count)
        choose_parity_positions(sizes, ranked);
    uint32_t *positions = polar_deal_positions(a, ranked, sizes->k, (polar_dealing){0});
    if (!positions)
        return NULL;
    if (sizes->link == NR_DOWNLINK)
        interleave_input(sizes->k, positions);

    /* Filler and padding are always zero, so their positions are frozen ones to the decoder. */
    uint32_t *padding = positions + filler_bits + message.payload_bits;
    memmove(padding, padding + spec.padding_bits, message.crc.length * sizeof *padding);
    spec.n = sizes->n;
    spec.positions = positions + filler_bits;
    spec.parity_positions = ranked + sizes->k;
    spec.map = nr_polar_rate_map(a, sizes);
    return polar_block_create(a, &spec);
}
