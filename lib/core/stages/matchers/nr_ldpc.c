/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/nr_sch_keys.h"
#include "stages/matchers/kind.h"

static void map_block(rate_map *map, const sch_buffer *buffer, size_t first, const sch_share *share,
                      size_t qm)
{
    const size_t symbols = share->e / qm;
    for (sch_run run = {.left = share->e}; sch_next_run(buffer, &run);)
        for (size_t i = 0, k = run.done; i < run.length; i++, k++)
            map->source[share->offset + k % symbols * qm + k / symbols] =
                (uint32_t)(first + run.position + i);
}

static rate_map *create(arena *a, const key_values *keys)
{
    sch_description given;
    if (!sch_description_read(a, keys, (sch_changes){0}, &given))
        return NULL;
    const sch_format *f = &given.format;
    const sch_transmission *t = &given.transmission;
    rate_map *map = rate_map_create(a, f->blocks * f->n, t->g);
    if (!map)
        return NULL;
    sch_share shares[SCH_MAX_BLOCKS];
    const size_t sent = sch_deal(f, t, shares);
    const sch_buffer buffer = shares->buffer;
    for (size_t j = 0; j < sent; j++)
        map_block(map, &shares[j].buffer, shares[j].block * f->n, &shares[j], t->qm);
    for (size_t block = 0; block < f->blocks; block++)
        for (size_t i = buffer.filler_start; i < buffer.filler_end; i++)
            map->zeros[map->zero_count++] = (uint32_t)(block * f->n + i);
    return map;
}

const matcher_kind nr_ldpc_matcher = {
    {"nr-ldpc",
     "NR LDPC",
     "TS 38.212 5.4.2 and 5.5 for a whole transport block, with the keys of nr-sch. The codeword "
     "is "
     "all its code blocks end to end, each as nr-ldpc encodes it, filler bits included.",
     {sch_size_keys, sch_length_key, sch_transmission_keys}},
    create};
