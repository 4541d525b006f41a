/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.211 6.11: the synchronisation signals, and what they tell of a cell. */
#ifndef PHYFEC_RADIO_LTE_SYNC_H
#define PHYFEC_RADIO_LTE_SYNC_H

#include "radio/lte/cell.h"

#define LTE_SYNC_CARRIERS 63 /* with the empty one at the centre */
#define LTE_GROUPS 168

typedef struct {
    cfloat primary[3][LTE_SYNC_CARRIERS];
    cfloat secondary[3 * LTE_GROUPS][2][LTE_SYNC_CARRIERS]; /* by cell, and half of the frame */
    const ofdm *ofdm;
} lte_sync;

lte_sync *lte_sync_create(arena *a, const ofdm *o);

typedef struct {
    lte_cell cell;
    lte_timing timing; /* of a frame that starts before the stretch does */
    double score;      /* a power over its mean in noise */
} lte_candidate;

/* The likeliest cell, given the `start` of a primary signal in the stretch's first half frame. */
lte_candidate lte_identify(const lte_sync *sync, stretch in, unsigned sector, lte_timing primary);

/* Takes a cell's signals out of the stream, so that weaker cells' show. */
void lte_sync_cancel(const lte_sync *sync, stretch in, const lte_cell *cell, lte_timing t);

#endif
