/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/family.h"
#include "families/shared/lte_sch_keys.h"
#include "families/shared/nr_sch_keys.h"
#include "lte/turbo_pass.h"

typedef struct {
    lte_sch *sch;
    lte_sch_state *state;
    lte_transmission transmission;
} channel;

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    channel *c = ARENA_NEW(a, channel, 1);
    lte_sch *sch = lte_sch_create(a, keys_size(keys, "tbs"), keys_size(keys, "n_ir"),
                                  (int)keys_size(keys, "iterations"));
    if (!c || !sch)
        return NULL;
    *c = (channel){sch, lte_sch_state_create(a, sch, false), lte_transmission_read(keys)};
    phyfec_error error;
    if (lte_sch_check(sch, c->transmission, &error))
        arena_refuse(a, "%s", error.message);
    info->payload_bits = sch->tbs;
    info->coded_bits = c->transmission.g;
    info->figures = FIGURE(ITERATIONS);
    info_add_detail(info, "code_blocks", "%zu", sch->blocks);
    info_add_detail(info, "k", "%zu", lte_sch_shape(sch, sch->blocks - 1)->code->k);
    info_add_detail(info, "shorter_blocks", "%zu", sch->short_blocks);
    info_add_detail(info, "filler_bits", "%zu", sch->shapes->fillers);
    return arena_ok(a) ? c : NULL;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const channel *c = state;
    (void)id;
    lte_sch_encode(c->sch, c->transmission, payload, coded);
}

static void decode(void *state, const code_frame *frame)
{
    const channel *c = state;
    lte_sch_state_clear(c->sch, c->state);
    lte_sch_decode(c->sch, c->state, c->transmission, frame->soft, frame->payload, frame->result);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const channel *c = state;
    return count > 1 && lte_sch_decode_two(c->sch, c->state, c->transmission, first->soft,
                                           first->payload, first->result)
               ? 2
               : 0;
}

static soft_pass *create_soft(arena *a, void *state)
{
    const channel *c = state;
    return lte_sch_pass_create(a, c->sch, c->transmission);
}

const code_family lte_sch_family = {
    .about =
        {"lte-sch",
         "LTE Shared Channel",
         "TS 36.212 5.3.2: a transport block with its CRCs, turbo coded and rate matched, before "
         "scrambling.",
         {lte_sch_size_key, sch_length_key, lte_sch_transmission_keys, lte_sch_receiver_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch,
    .create_soft = create_soft};
