/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/family.h"
#include "families/shared/nr_sch_keys.h"
#include "nr/sch_encoder.h"

typedef struct {
    sch_description given;
    sch_encoder *encoder;
    sch_decoder *decoder;
    sch_state *state;
} nr_sch;

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    nr_sch *code = ARENA_NEW(a, nr_sch, 1);
    if (!code || !sch_description_read(a, keys, (sch_changes){0}, &code->given))
        return NULL;
    const sch_format *f = &code->given.format;
    const sch_transmission *t = &code->given.transmission;
    sch_share shares[SCH_MAX_BLOCKS];
    const size_t sent = sch_deal(f, t, shares), most_e = shares[sent - 1].e;
    code->encoder = sch_encoder_create(a, f, most_e);
    code->decoder = sch_decoder_create(a, f, sch_settings_read(keys));
    code->state = sch_state_create(a, f, false);

    info->payload_bits = f->tbs;
    info->coded_bits = t->g;
    info->figures = sch_figures(sch_settings_read(keys));
    const sch_buffer buffer = shares->buffer;
    info_add_detail(info, "crc_bits", "%u", phyfec_crc_length(f->crc));
    info_add_detail(info, "base_graph", "%zu", f->base_graph);
    info_add_detail(info, "code_blocks", "%zu", f->blocks);
    info_add_detail(info, "groups", "%zu", f->groups);
    if (keys_given(keys, "group_crc"))
        info_add_detail(info, "group_crc_bits", "%u", phyfec_crc_length(f->group_crc));
    info_add_detail(info, "blocks_sent", "%zu", sent);
    info_add_detail(info, "lifting_size", "%zu", f->z);
    info_add_detail(info, "filler_bits", "%zu", f->k - f->k_prime);
    info_add_detail(info, "buffer_bits", "%zu", buffer.length);
    info_add_detail(info, "buffer_start", "%zu", buffer.start);
    info_add_detail(info, "most_bits_a_block", "%zu", most_e);
    return code;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const nr_sch *code = state;
    (void)id;
    sch_encode(code->encoder, &code->given.transmission, payload, coded);
}

static void decode(void *state, const code_frame *frame)
{
    const nr_sch *code = state;
    sch_state_clear(code->state);
    sch_decode(code->decoder, code->state, &code->given.transmission, frame->soft, frame->payload,
               frame->result);
}

const code_family nr_sch_family = {
    {"nr-sch",
     "5G Shared Channel",
     "TS 38.212 7.2, from the transport block to the coded bits before scrambling: CRCs, "
     "segmentation, LDPC, rate matching and interleaving. Each frame is decoded alone; the HARQ "
     "blocks and phyfec.HarqReceiver combine transmissions.",
     {sch_size_keys, sch_length_key, sch_transmission_keys, sch_receiver_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .scaling = SCALE_SETTLED};
