/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar_chain/positions.h"

#include <stdlib.h>
#include <string.h>

static int rising(const void *first, const void *second)
{
    const uint32_t x = *(const uint32_t *)first, y = *(const uint32_t *)second;
    return (x > y) - (x < y);
}

uint32_t *polar_deal_positions(arena *a, const uint32_t *ranked, size_t k, polar_dealing how)
{
    uint32_t *sorted = ARENA_NEW(a, uint32_t, k), *positions = ARENA_NEW(a, uint32_t, k);
    if (!ranked || !sorted || !positions)
        return NULL;
    memcpy(sorted, ranked, k * sizeof *sorted);
    if (!how.by_rank)
        qsort(sorted, k - how.weak_count, sizeof *sorted, rising);
    for (size_t i = 0, strong = 0, next_weak = k - how.weak_count; i < k; i++)
        positions[i] = sorted[next_weak < k && how.weak[i] ? next_weak++ : strong++];
    return positions;
}

/* Moves a message's best positions to its end, keeping the order within both parts. */
static void give_crc_the_best(const uint32_t *rank_of, const polar_message *m, uint32_t *positions)
{
    const size_t count = m->payload_bits + m->crc.length;
    for (size_t left = count; left > m->payload_bits; left--) {
        size_t best = 0;
        for (size_t i = 1; i < left; i++)
            best = rank_of[positions[i]] < rank_of[positions[best]] ? i : best;
        const uint32_t chosen = positions[best];
        memmove(positions + best, positions + best + 1, (left - 1 - best) * sizeof *positions);
        positions[left - 1] = chosen;
    }
    qsort(positions + m->payload_bits, m->crc.length, sizeof *positions, rising);
}

size_t polar_message_bits(const polar_block_spec *spec)
{
    size_t k = 0;
    for (size_t i = 0; i < size_max(spec->message_count, 1); i++)
        k += spec->messages[i].payload_bits + spec->messages[i].crc.length;
    return k;
}

uint32_t *polar_deal_messages(arena *a, const polar_block_spec *spec, const uint32_t *ranked,
                              polar_dealing how)
{
    const size_t k = polar_message_bits(spec);
    uint32_t *positions = polar_deal_positions(a, ranked, k, how);
    uint32_t *rank_of = positions && how.crc_on_best ? ARENA_NEW(a, uint32_t, spec->n) : NULL;
    if (!rank_of)
        return positions;
    for (uint32_t i = 0; i < k; i++)
        rank_of[ranked[i]] = i;
    const polar_message *m = spec->messages;
    for (size_t first = 0; first < k; first += m->payload_bits + m->crc.length, m++)
        give_crc_the_best(rank_of, m, positions + first);
    return positions;
}
