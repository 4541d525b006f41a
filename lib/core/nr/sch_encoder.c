/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/sch_encoder.h"

#include "base/bits.h"
#include "base/crc.h"
#include "base/sizes.h"
#include "ldpc/qc_encoder.h"
#include "nr/ldpc.h"
#include "nr/sch_interleaver.h"

#include <string.h>

struct sch_encoder {
    const sch_format *format;
    const sch_kernels *kernels;
    const crc_table *transport_crc, *group_crc, *block_crc;
    uint8_t *grouped; /* the code blocks' data, where groups have CRCs */
    qc_encoder *ldpc;
    uint8_t *block; /* its filler bits stay 0 */
    uint8_t *codeword, *selected;
    sch_share shares[SCH_MAX_BLOCKS];
};

sch_encoder *sch_encoder_create(arena *a, const sch_format *format, size_t most_e)
{
    sch_encoder *e = ARENA_NEW(a, sch_encoder, 1);
    const qc_matrix *h = nr_ldpc_matrix(a, format->base_graph, format->z);
    if (!e || !h)
        return NULL;
    e->format = format;
    e->kernels = KERNEL_PICK(sch_ops, arena_isa(a));
    e->transport_crc = crc_create(a, format->crc);
    e->block_crc = crc_create(a, PHYFEC_CRC_24B);
    if (format->group_crc) {
        e->group_crc = crc_create(a, format->group_crc);
        e->grouped = arena_alloc(a, format->blocks, format->data_bits);
    }
    e->ldpc = qc_encoder_create(a, h);
    e->block = ARENA_NEW(a, uint8_t, format->k);
    e->codeword = ARENA_NEW(a, uint8_t, format->n);
    e->selected = ARENA_NEW(a, uint8_t, most_e);
    return arena_ok(a) ? e : NULL;
}

/* The groups move apart to make room for their CRCs, the last first. */
static void attach_group_crcs(sch_encoder *e, const uint8_t *payload)
{
    const sch_format *f = e->format;
    memset(e->grouped + f->tbs, 0, f->blocks * f->data_bits - f->tbs);
    crc_attach(e->transport_crc, memcpy(e->grouped, payload, f->tbs), f->tbs);
    for (size_t g = f->groups; g--;) {
        uint8_t *bits = e->grouped + sch_group_start(f, g) * f->data_bits;
        memmove(bits, bits - g * crc_length(e->group_crc), sch_group_bits(f, g));
        crc_attach(e->group_crc, bits, sch_group_bits(f, g));
    }
}

/* 7.2.1 and 7.2.3. The transport block's CRC ends the last code block. */
static void fill_block(sch_encoder *e, size_t block, const uint8_t *payload)
{
    const sch_format *f = e->format;
    const size_t start = block * f->data_bits;
    const size_t count = e->grouped ? f->data_bits : size_min(f->data_bits, f->tbs - start);
    memcpy(e->block, (e->grouped ? e->grouped : payload) + start, count);
    if (count < f->data_bits)
        bits_write(crc_update(e->transport_crc, 0, payload, f->tbs), f->data_bits - count,
                   e->block + count);
    if (f->blocks > 1)
        crc_attach(e->block_crc, e->block, f->data_bits);
}

/* 7.2.4, as far as the buffer is read. */
static void encode_block(sch_encoder *e, size_t reach)
{
    qc_encode(e->ldpc, e->block, NR_LDPC_PUNCTURED,
              NR_LDPC_PUNCTURED + ceil_div(reach, e->format->z), e->codeword);
}

/* 7.2.5. */
static void rate_match(sch_encoder *e, const sch_buffer *buffer, size_t count, size_t qm,
                       uint8_t *out)
{
    for (sch_run run = {.left = count}; sch_next_run(buffer, &run);)
        memcpy(e->selected + run.done, e->codeword + run.position, run.length);
    e->kernels->interleave(e->selected, count, qm, out);
}

void sch_encode(sch_encoder *encoder, const sch_transmission *t, const uint8_t *payload,
                uint8_t *coded)
{
    const size_t sent = sch_deal(encoder->format, t, encoder->shares);
    if (encoder->grouped)
        attach_group_crcs(encoder, payload);
    for (const sch_share *share = encoder->shares; share < encoder->shares + sent; share++) {
        fill_block(encoder, share->block, payload);
        encode_block(encoder, sch_reach(&share->buffer, share->e));
        rate_match(encoder, &share->buffer, share->e, t->qm, coded + share->offset); /* and 7.2.6 */
    }
}
