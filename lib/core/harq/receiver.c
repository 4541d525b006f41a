/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/format.h"

#include <phyfec/constellation.h>
#include <string.h>

typedef struct {
    harq_store store;
    uint64_t block;
    bool started, delivered;
} process;

struct phyfec_harq_receiver {
    arena *arena;
    harq_formats formats;
    process processes[PHYFEC_HARQ_MAX_PROCESSES];
};

phyfec_harq_receiver *phyfec_harq_receiver_create(const char *description, size_t processes,
                                                  phyfec_error *error)
{
    arena *a = arena_create("HARQ", PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    phyfec_harq_receiver *r = ARENA_NEW(a, phyfec_harq_receiver, 1);
    if (r && harq_formats_init(a, &r->formats, description, processes, false)) {
        r->arena = a;
        for (size_t i = 0; i < processes; i++)
            harq_store_init(a, &r->processes[i].store, &r->formats);
    }
    return arena_finish(a, r);
}

const phyfec_harq_info *phyfec_harq_receiver_describe(const phyfec_harq_receiver *receiver)
{
    return &receiver->formats.all[0]->info;
}

phyfec_status phyfec_harq_receiver_select(phyfec_harq_receiver *receiver, const char *description,
                                          size_t tbs, phyfec_error *error)
{
    return harq_formats_select(&receiver->formats, description, tbs, error);
}

phyfec_status phyfec_harq_receiver_adapt(phyfec_harq_receiver *receiver, size_t rate, size_t qm,
                                         phyfec_error *error)
{
    if (rate > 1023 || (rate && (qm > 8 || !phyfec_modulation_name((unsigned)qm))))
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "rate=%zu is not from 0 to 1023, or qm=%zu is not 1, 2, 4, 6 or 8", rate,
                         qm);
    receiver->formats.scheme = (harq_scheme){rate, rate ? qm : 0};
    return PHYFEC_SUCCESS;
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
    reception->lost = p->started && !p->delivered && block != p->block;
    reception->lost_block = reception->lost ? p->block : 0;
    harq_store_clear(&p->store);
    *p = (process){p->store, block, true, false};
}

static phyfec_status check_grant(const harq_format *format, const sch_transmission *t,
                                 phyfec_error *error)
{
    if (format->prepared && t->g > format->info.usual.g)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "with scramble or llr, a transmission of %zu bits cannot exceed g=%zu",
                         t->g, format->info.usual.g);
    return harq_channel_check(format, t, error);
}

phyfec_status phyfec_harq_receive(phyfec_harq_receiver *receiver, const phyfec_harq_grant *grant,
                                  phyfec_soft soft, uint8_t *payload,
                                  phyfec_harq_reception *reception, phyfec_error *error)
{
    const harq_format *format = receiver->formats.all[0];
    const sch_transmission t = {grant->g, grant->qm, grant->layers, grant->rv, grant->groups};
    if (grant->process >= format->info.processes)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "process=%zu is not from 0 to %zu",
                         grant->process, format->info.processes - 1);
    process *p = &receiver->processes[grant->process];
    const bool stale = p->started && grant->block < p->block;
    const bool goes_on =
        p->started && grant->block == p->block && p->store.format->info.tbs == format->info.tbs;
    format = goes_on ? p->store.format : format;
    phyfec_status status = check_grant(format, &t, error);
    if (status == PHYFEC_SUCCESS && !stale && !goes_on)
        status = harq_store_renew(&p->store, &receiver->formats, error);
    if (status != PHYFEC_SUCCESS)
        return status;

    *reception =
        (phyfec_harq_reception){.result.verdict = PHYFEC_NO_SIGNAL,
                                .feedback = {grant->process, grant->block, grant->attempt, 0},
                                .stale = stale};
    if (stale) {
        memset(payload, 0, format->info.tbs);
        return PHYFEC_SUCCESS;
    }
    if (!goes_on)
        start_block(p, grant->block, reception);
    if (grant->flush)
        harq_store_flush(&p->store, grant->groups);
    soft = scrambler_receive(&format->scrambler, 0, grant->g, soft, format->prepared);
    reception->feedback.groups_ok =
        harq_store_decode(&p->store, &t, soft, payload, &reception->result);
    reception->deliver = reception->result.verdict == PHYFEC_OK && !p->delivered;
    p->delivered |= reception->deliver;
    return PHYFEC_SUCCESS;
}

size_t phyfec_harq_soft_values(const phyfec_harq_receiver *receiver, size_t process_index)
{
    const bool known = process_index < receiver->formats.processes;
    return known ? harq_store_soft_values(&receiver->processes[process_index].store) : 0;
}

void phyfec_harq_receiver_destroy(phyfec_harq_receiver *receiver)
{
    if (receiver)
        arena_destroy(receiver->arena);
}
