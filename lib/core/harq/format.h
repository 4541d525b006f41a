/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The formats of an end's transport blocks, each made from a description and a size. */
#ifndef PHYFEC_HARQ_FORMAT_H
#define PHYFEC_HARQ_FORMAT_H

#include "code/scrambler.h"
#include "families/shared/lte_sch_keys.h"
#include "families/shared/nr_sch_keys.h"
#include "nr/sch_encoder.h"

#include <phyfec/harq.h>

#define HARQ_IDLE_FORMATS 8 /* that are kept in case they come again */

/* A code rate in 1024ths and a constellation; zero for the description's own. */
typedef struct {
    size_t rate, qm;
} harq_scheme;

typedef struct {
    phyfec_harq_info info; /* first, so that a pointer to it leads back here */
    arena *arena;
    const char *description; /* as it was written */
    size_t own_tbs;          /* the description's */
    size_t users;            /* processes */
    harq_scheme scheme;
    lte_sch *lte; /* for lte-sch, which `given` then shows as one group of one block; else NULL */
    sch_description given;
    scrambler scrambler;
    sch_encoder *encoder; /* for a transmitter */
    sch_decoder *decoder; /* for a receiver */
    float *prepared;      /* and if its scrambler has work to do */
} harq_format;

typedef struct {
    bool sending;
    size_t processes, count;
    harq_scheme scheme; /* of those selected from now on */
    harq_format *first; /* of creation, which stays */
    harq_format *all[PHYFEC_HARQ_MAX_PROCESSES + HARQ_IDLE_FORMATS]; /* the one selected first */
} harq_formats;

/* Makes the first. They all end with the arena. */
bool harq_formats_init(arena *a, harq_formats *formats, const char *description, size_t processes,
                       bool sending);

/* As phyfec_harq_transmitter_select. */
phyfec_status harq_formats_select(harq_formats *formats, const char *description, size_t tbs,
                                  phyfec_error *error);

/* What a process keeps for its format: the payload at one end, and the state at the other. */
typedef struct {
    harq_format *format;
    arena *arena;
    uint8_t *payload;
    sch_state *state;
    lte_sch_state *lte_state;
} harq_store;

/* Allocates unless the store has the selected format already. A failure leaves it as it was. */
phyfec_status harq_store_renew(harq_store *store, const harq_formats *formats, phyfec_error *error);

/* Gives a store the first format, and ends it with the arena. */
void harq_store_init(arena *a, harq_store *store, const harq_formats *formats);

/* channel.c: what differs between LTE's shared channel and 5G's. */
const key_values *harq_channel_read(arena *a, const char *description, bool sending,
                                    sch_changes changes, harq_format *out);
phyfec_status harq_channel_check(const harq_format *format, const sch_transmission *t,
                                 phyfec_error *error);
void harq_store_create_state(arena *a, harq_store *store);
void harq_store_encode(const harq_store *store, const sch_transmission *t, uint8_t *coded);
void harq_store_clear(const harq_store *store);
void harq_store_flush(const harq_store *store, uint32_t groups);
size_t harq_store_soft_values(const harq_store *store);

/* Returns the groups that have passed. */
uint32_t harq_store_decode(const harq_store *store, const sch_transmission *t, phyfec_soft soft,
                           uint8_t *payload, phyfec_result *result);

#endif
