/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/sch.h"

#include "base/sizes.h"
#include "lte/turbo_table.h"

#include <string.h>

#define CRC_BITS 24

static void create_decoder(arena *a, const lte_sch *sch, lte_block_shape *shape)
{
    const size_t count = turbo_coded_bits(shape->code->k);
    uint16_t *places = ARENA_NEW(a, uint16_t, count);
    if (!places)
        return;
    for (size_t i = 0; i < count; i++)
        places[i] = i / 3 < shape->fillers && i % 3 < 2 ? TURBO_FILLER : TURBO_UNSENT;
    for (size_t i = 0; i < shape->buffer.length; i++)
        places[shape->buffer.bits[i]] = (uint16_t)i;
    shape->decoder = turbo_decoder_create(a, shape->code, places, shape->buffer.length,
                                          sch->blocks > 1 ? PHYFEC_CRC_24B : PHYFEC_CRC_24A);
}

static void create_shape(arena *a, lte_sch *sch, size_t index, const turbo_size *size,
                         size_t fillers, size_t limit)
{
    lte_block_shape *shape = &sch->shapes[index];
    if (index && shape[-1].code && shape[-1].code->k == size->k && !shape[-1].fillers) {
        *shape = shape[-1];
        return;
    }
    *shape = (lte_block_shape){.code = turbo_code_create(a, *size), .fillers = fillers};
    if (shape->code && lte_turbo_buffer_create(a, size->k, fillers, limit, &shape->buffer) &&
        sch->iterations)
        create_decoder(a, sch, shape);
}

/* 5.1.2. */
static void segment(arena *a, lte_sch *sch, size_t n_ir)
{
    const size_t b = sch->tbs + CRC_BITS;
    sch->blocks = b <= TURBO_MAX_K ? 1 : ceil_div(b, TURBO_MAX_K - CRC_BITS);
    const size_t all = b + (sch->blocks > 1 ? sch->blocks * CRC_BITS : 0);
    const turbo_size *larger = lte_turbo_size_for(ceil_div(all, sch->blocks));
    const turbo_size *smaller = sch->blocks > 1 ? larger - 1 : larger;
    const size_t spare = sch->blocks * larger->k - all, step = (size_t)(larger->k - smaller->k);
    const size_t limit = n_ir ? size_max(n_ir / sch->blocks, 1) : 0;
    sch->short_blocks = step ? spare / step : 0;
    create_shape(a, sch, 0, sch->short_blocks ? smaller : larger, spare - sch->short_blocks * step,
                 limit);
    if (sch->blocks > 1) {
        create_shape(a, sch, 1, sch->short_blocks > 1 ? smaller : larger, 0, limit);
        create_shape(a, sch, 2, larger, 0, limit);
    }
}

lte_sch *lte_sch_create(arena *a, size_t tbs, size_t n_ir, int iterations)
{
    if (tbs < 1 || tbs > LTE_MAX_TBS)
        arena_refuse(a, "tbs=%zu is not from 1 to %d", tbs, LTE_MAX_TBS);
    lte_sch *sch = arena_ok(a) ? ARENA_NEW(a, lte_sch, 1) : NULL;
    if (!sch)
        return NULL;
    const size_t longest = lte_turbo_size_for(tbs + CRC_BITS)->k;
    *sch = (lte_sch){.tbs = tbs,
                     .iterations = iterations,
                     .transport_crc = crc_create(a, PHYFEC_CRC_24A),
                     .block_crc = crc_create(a, PHYFEC_CRC_24B),
                     .soft = WIDE_PICK(soft_ops, arena_isa(a)),
                     .bits = ARENA_NEW(a, uint8_t, tbs + CRC_BITS),
                     .block = ARENA_NEW(a, uint8_t, longest),
                     .codeword = ARENA_NEW(a, uint8_t, turbo_coded_bits(longest)),
                     .sums = ARENA_NEW(a, float, turbo_coded_bits(longest)),
                     .isa = arena_isa(a)};
    segment(a, sch, n_ir);
    return arena_ok(a) ? sch : NULL;
}

phyfec_status lte_sch_check(const lte_sch *sch, lte_transmission t, phyfec_error *error)
{
    if (t.rv >= LTE_VERSIONS)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "rv=%zu is not from 0 to 3", t.rv);
    if (!t.unit || t.g % t.unit)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "g=%zu is not a multiple of qm x layers = %zu",
                         t.g, t.unit);
    if (t.g / t.unit < sch->blocks)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "g=%zu leaves nothing for some of the %zu blocks", t.g, sch->blocks);
    return PHYFEC_SUCCESS;
}

/* 5.1.4.1.2. */
static void select_bits(const lte_turbo_buffer *buffer, size_t rv, const uint8_t *restrict codeword,
                        size_t e, uint8_t *restrict sent)
{
    for (size_t start = buffer->starts[rv], run; e; e -= run, sent += run, start = 0) {
        const uint16_t *bits = buffer->bits + start;
        run = size_min(e, buffer->length - start);
        for (size_t i = 0; i < run; i++)
            sent[i] = codeword[bits[i]];
    }
}

void lte_sch_encode(lte_sch *sch, lte_transmission t, const uint8_t *payload, uint8_t *coded)
{
    const uint8_t *bits = memcpy(sch->bits, payload, sch->tbs);
    crc_attach(sch->transport_crc, sch->bits, sch->tbs); /* 5.3.2.1 */
    for (size_t r = 0; r < sch->blocks; r++) {
        const lte_block_shape *shape = lte_sch_shape(sch, r);
        const size_t count = lte_sch_data_bits(sch, shape), e = lte_sch_share(sch, t, r);
        memset(sch->block, 0, shape->fillers); /* 5.3.2.2 */
        memcpy(sch->block + shape->fillers, bits, count);
        if (sch->blocks > 1)
            crc_attach(sch->block_crc, sch->block, shape->fillers + count);
        turbo_encode(shape->code, sch->block, sch->codeword);       /* 5.3.2.3 */
        select_bits(&shape->buffer, t.rv, sch->codeword, e, coded); /* 5.3.2.4 */
        bits += count;
        coded += e;
    }
}
