/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "base/sizes.h"
#include "harq/format.h"

#include <math.h>
#include <string.h>

#define MOST_TRANSMISSIONS 1000

typedef enum { FREE, DUE, WAITING, ENDED } phase;

typedef struct {
    phase phase;
    uint64_t block;
    harq_store store;
    uint32_t missing; /* groups that the receiver last said it lacks */
    size_t transmissions, waited;
} process;

struct phyfec_harq_transmitter {
    arena *arena;
    harq_formats formats;
    phyfec_harq_settings settings;
    uint64_t next_block;
    double snr_db; /* of late, once a scheme has been chosen */
    process processes[PHYFEC_HARQ_MAX_PROCESSES];
};

static bool check_settings(arena *a, const phyfec_harq_settings *s)
{
    if (s->most_transmissions < 1 || s->most_transmissions > MOST_TRANSMISSIONS)
        return arena_refuse(a, "max_transmissions=%zu is not from 1 to %d", s->most_transmissions,
                            MOST_TRANSMISSIONS);
    if (s->version_count < 1 || s->version_count > PHYFEC_HARQ_MAX_VERSIONS)
        return arena_refuse(a, "rv_sequence has %zu entries, not 1 to %d", s->version_count,
                            PHYFEC_HARQ_MAX_VERSIONS);
    for (size_t i = 0; i < s->version_count; i++)
        if (s->versions[i] > 3)
            return arena_refuse(a, "rv_sequence has rv=%zu, which is not from 0 to 3",
                                s->versions[i]);
    if (!s->timeout)
        return arena_refuse(a, "timeout=0 is less than one tick");
    return true;
}

phyfec_harq_transmitter *phyfec_harq_transmitter_create(const char *description,
                                                        const phyfec_harq_settings *settings,
                                                        phyfec_error *error)
{
    arena *a = arena_create("HARQ", PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    phyfec_harq_transmitter *t = ARENA_NEW(a, phyfec_harq_transmitter, 1);
    if (t && harq_formats_init(a, &t->formats, description, settings->processes, true) &&
        check_settings(a, settings)) {
        t->arena = a;
        t->settings = *settings;
        for (size_t i = 0; i < settings->processes; i++)
            harq_store_init(a, &t->processes[i].store, &t->formats);
    }
    return arena_finish(a, t);
}

const phyfec_harq_info *phyfec_harq_transmitter_describe(const phyfec_harq_transmitter *transmitter)
{
    return &transmitter->formats.all[0]->info;
}

phyfec_status phyfec_harq_transmitter_select(phyfec_harq_transmitter *transmitter,
                                             const char *description, size_t tbs,
                                             phyfec_error *error)
{
    return harq_formats_select(&transmitter->formats, description, tbs, error);
}

/* Each needs about 1 dB less than it is chosen at, for 6000 bits in white noise. All rates are
 * above 1/4, where the other base graph would refuse some sizes of packet. */
static const struct {
    double snr_db;
    harq_scheme scheme;
} ladder[] = {{-INFINITY, {280, 2}}, {0.6, {384, 2}},  {2.4, {512, 2}},  {4.6, {683, 2}},
              {6.6, {434, 4}},       {8.6, {553, 4}},  {10.6, {683, 4}}, {13.4, {567, 6}},
              {15.3, {666, 6}},      {17.3, {772, 6}}, {20.2, {683, 8}}, {22.7, {797, 8}},
              {24.8, {885, 8}}};

/* A fall is followed faster than a rise, as too high a rate costs more than too low a one. */
void phyfec_harq_transmitter_adapt(phyfec_harq_transmitter *transmitter, double snr_db)
{
    phyfec_harq_transmitter *t = transmitter;
    if (!isfinite(snr_db))
        return;
    const double weight = !t->formats.scheme.rate ? 1 : snr_db < t->snr_db ? 0.5 : 0.25;
    t->snr_db += weight * (snr_db - t->snr_db);
    size_t step = COUNT_OF(ladder) - 1;
    while (t->snr_db < ladder[step].snr_db)
        step--;
    t->formats.scheme = ladder[step].scheme;
}

const phyfec_harq_info *phyfec_harq_process_describe(const phyfec_harq_transmitter *transmitter,
                                                     size_t process_index)
{
    const bool known = process_index < transmitter->settings.processes;
    return known ? &transmitter->processes[process_index].store.format->info : NULL;
}

/* The process in `wanted` that has, or last had, the lowest block number; NULL if there is none. */
static process *oldest(phyfec_harq_transmitter *t, phase wanted)
{
    process *found = NULL;
    for (process *p = t->processes; p < t->processes + t->settings.processes; p++)
        if (p->phase == wanted && (!found || p->block < found->block))
            found = p;
    return found;
}

size_t phyfec_harq_free_processes(const phyfec_harq_transmitter *transmitter)
{
    size_t count = 0;
    for (size_t i = 0; i < transmitter->settings.processes; i++)
        count += transmitter->processes[i].phase == FREE;
    return count;
}

phyfec_status phyfec_harq_submit(phyfec_harq_transmitter *transmitter, const uint8_t *payload,
                                 uint64_t *block, phyfec_error *error)
{
    const sch_format *f = &transmitter->formats.all[0]->given.format;
    process *p = oldest(transmitter, FREE);
    if (!p)
        return error_set(error, PHYFEC_NO_RESOURCES, "all %zu HARQ processes are busy",
                         transmitter->settings.processes);
    if (bits_check(arena_isa(transmitter->arena), "nr-sch", payload, f->tbs, error))
        return PHYFEC_BAD_ARGUMENT;
    if (harq_store_renew(&p->store, &transmitter->formats, error))
        return PHYFEC_NO_RESOURCES;
    memcpy(p->store.payload, payload, f->tbs);
    *block = transmitter->next_block++;
    *p = (process){DUE, *block, p->store, sch_all_groups(f), 0, 0};
    return PHYFEC_SUCCESS;
}

bool phyfec_harq_transmit(phyfec_harq_transmitter *transmitter, phyfec_harq_grant *grant,
                          uint8_t *coded)
{
    process *p = oldest(transmitter, DUE);
    if (!p)
        return false;
    const phyfec_harq_settings *settings = &transmitter->settings;
    const harq_format *format = p->store.format;
    const sch_format *f = &format->given.format;
    sch_transmission t = format->given.transmission;
    t.groups = p->missing;
    t.rv = settings->versions[p->transmissions % settings->version_count];
    if (!settings->keep_g)
        t.g = round_up(ceil_div(t.g * sch_blocks_in(f, t.groups), f->blocks), t.qm * t.layers);
    harq_store_encode(&p->store, &t, coded);
    scrambler_send(&format->scrambler, 0, t.g, coded);
    *grant = (phyfec_harq_grant){(size_t)(p - transmitter->processes),
                                 p->block,
                                 p->transmissions++,
                                 t.g,
                                 t.qm,
                                 t.layers,
                                 t.rv,
                                 t.groups,
                                 false};
    p->phase = WAITING;
    p->waited = 0;
    return true;
}

static void end_attempt(const phyfec_harq_transmitter *t, process *p)
{
    p->phase = p->missing && p->transmissions < t->settings.most_transmissions ? DUE : ENDED;
}

bool phyfec_harq_take_feedback(phyfec_harq_transmitter *transmitter,
                               const phyfec_harq_feedback *feedback)
{
    if (feedback->process >= transmitter->settings.processes)
        return false;
    process *p = &transmitter->processes[feedback->process];
    const uint32_t all = sch_all_groups(&p->store.format->given.format);
    if (p->phase == FREE || p->block != feedback->block || feedback->attempt >= p->transmissions ||
        !p->missing || feedback->groups_ok > all)
        return false;
    /* Success is final, however late. A failure counts only as the answer that is awaited, and it
     * replaces what was known: the receiver drops passed groups if the whole block's CRC fails. */
    const bool awaited = p->phase == WAITING && feedback->attempt + 1 == p->transmissions;
    if (!awaited && feedback->groups_ok != all)
        return false;
    p->missing = all & ~feedback->groups_ok;
    end_attempt(transmitter, p);
    return true;
}

void phyfec_harq_tick(phyfec_harq_transmitter *transmitter)
{
    for (size_t i = 0; i < transmitter->settings.processes; i++) {
        process *p = &transmitter->processes[i];
        if (p->phase == WAITING && ++p->waited >= transmitter->settings.timeout)
            end_attempt(transmitter, p);
    }
}

bool phyfec_harq_next_outcome(phyfec_harq_transmitter *transmitter, phyfec_harq_outcome *outcome)
{
    process *p = oldest(transmitter, ENDED);
    if (!p)
        return false;
    *outcome = (phyfec_harq_outcome){p->block, (size_t)(p - transmitter->processes),
                                     p->transmissions, !p->missing};
    p->phase = FREE;
    return true;
}

void phyfec_harq_transmitter_destroy(phyfec_harq_transmitter *transmitter)
{
    if (transmitter)
        arena_destroy(transmitter->arena);
}
