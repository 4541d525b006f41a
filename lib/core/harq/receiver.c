/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/description.h"

#include <string.h>

typedef struct {
    sch_state *state;
    uint64_t block;
    bool started, delivered;
} process;

struct phyfec_harq_receiver {
    arena *arena;
    harq_description description;
    sch_decoder *decoder;
    float *prepared;
    process processes[PHYFEC_HARQ_MAX_PROCESSES];
};

phyfec_harq_receiver *phyfec_harq_receiver_create(const char *description, size_t processes,
                                                  phyfec_error *error)
{
    arena *a = arena_create("HARQ", PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    phyfec_harq_receiver *r = ARENA_NEW(a, phyfec_harq_receiver, 1);
    if (r && harq_description_read(a, description, sch_optional_length_key, processes,
                                   &r->description)) {
        const sch_description *given = &r->description.given;
        r->arena = a;
        if (!scrambler_is_idle(&r->description.scrambler))
            r->prepared = ARENA_NEW(a, float, r->description.info.usual.g);
        r->decoder = sch_decoder_create(a, &given->format, r->description.settings);
        for (size_t i = 0; i < processes; i++)
            r->processes[i].state = sch_state_create(a, &given->format, true);
    }
    return arena_finish(a, r);
}

const phyfec_harq_info *phyfec_harq_receiver_describe(const phyfec_harq_receiver *receiver)
{
    return &receiver->description.info;
}

uint64_t phyfec_harq_number_block(const phyfec_harq_receiver *receiver, size_t process_index,
                                  phyfec_harq_novelty novelty)
{
    const process *p = &receiver->processes[process_index % PHYFEC_HARQ_MAX_PROCESSES];
    return p->block + (novelty == PHYFEC_HARQ_UNTIL_DELIVERED ? p->delivered
                                                              : novelty == PHYFEC_HARQ_NEW_DATA);
}

static void start_block(process *p, uint64_t block, phyfec_harq_reception *reception)
{
    reception->lost = p->started && !p->delivered;
    reception->lost_block = reception->lost ? p->block : 0;
    sch_state_clear(p->state);
    *p = (process){p->state, block, true, false};
}

phyfec_status phyfec_harq_receive(phyfec_harq_receiver *receiver, const phyfec_harq_grant *grant,
                                  phyfec_soft soft, uint8_t *payload,
                                  phyfec_harq_reception *reception, phyfec_error *error)
{
    const phyfec_harq_info *info = &receiver->description.info;
    const sch_transmission t = {grant->g, grant->qm, grant->layers, grant->rv, grant->groups};
    if (grant->process >= info->processes)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "process=%zu is not from 0 to %zu",
                         grant->process, info->processes - 1);
    if (sch_check(&receiver->description.given.format, &t, error))
        return PHYFEC_BAD_ARGUMENT;
    if (receiver->prepared && grant->g > info->usual.g)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "with scramble or llr, a transmission of %zu bits cannot exceed g=%zu",
                         grant->g, info->usual.g);
    soft =
        scrambler_receive(&receiver->description.scrambler, 0, grant->g, soft, receiver->prepared);

    process *p = &receiver->processes[grant->process];
    *reception =
        (phyfec_harq_reception){.result.verdict = PHYFEC_NO_SIGNAL,
                                .feedback = {grant->process, grant->block, grant->attempt, 0},
                                .stale = p->started && grant->block < p->block};
    if (reception->stale) {
        memset(payload, 0, info->tbs);
        return PHYFEC_SUCCESS;
    }
    if (!p->started || grant->block > p->block)
        start_block(p, grant->block, reception);
    if (grant->flush)
        sch_state_flush(p->state, grant->groups);
    sch_decode(receiver->decoder, p->state, &t, soft, payload, &reception->result);
    reception->feedback.groups_ok = sch_state_passed(p->state);
    reception->deliver = reception->result.verdict == PHYFEC_OK && !p->delivered;
    p->delivered |= reception->deliver;
    return PHYFEC_SUCCESS;
}

size_t phyfec_harq_soft_values(const phyfec_harq_receiver *receiver, size_t process_index)
{
    const bool known = process_index < receiver->description.info.processes;
    return known ? sch_state_soft_values(receiver->processes[process_index].state) : 0;
}

void phyfec_harq_receiver_destroy(phyfec_harq_receiver *receiver)
{
    if (receiver)
        arena_destroy(receiver->arena);
}
