/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Ten subframes of one cell as resource elements, demodulated as they are asked for. They run from
 * subframe 9 to subframe 8, so that the broadcast channel has reference signals on both sides. */
#ifndef PHYFEC_RADIO_LTE_GRID_H
#define PHYFEC_RADIO_LTE_GRID_H

#include "radio/lte/cell.h"

#define LTE_GRID_LEAD 2 /* slots before the frame starts */

typedef struct {
    const ofdm *ofdm;
    double band; /* that the radio passes, in carriers */

    stretch in;
    lte_cell cell;
    lte_timing timing;
    unsigned width;    /* the cell's carriers */
    unsigned from, to; /* those in the band */
    bool ready[LTE_SLOTS][7];
    cfloat elements[LTE_SLOTS][7][LTE_MOST_CARRIERS + 1];
} lte_grid;

void lte_grid_load(lte_grid *g, stretch in, const lte_cell *cell, lte_timing t);

/* Slots are counted from the grid's first. Zeros where nothing was received. */
const cfloat *lte_grid_symbol(lte_grid *g, unsigned slot, unsigned symbol);

/* A slot's number in its frame. */
static inline unsigned lte_grid_slot_number(unsigned slot)
{
    return (slot + LTE_SLOTS - LTE_GRID_LEAD) % LTE_SLOTS;
}

/* The sample at which it starts. */
static inline double lte_grid_slot_start(const lte_grid *g, unsigned slot)
{
    return g->timing.start + ((double)slot - LTE_GRID_LEAD) * LTE_SLOT * g->timing.unit;
}

/* Whether the stretch holds it, but for part of a prefix. */
static inline bool lte_grid_has(const lte_grid *g, unsigned slot)
{
    const double slack = lte_prefix(&g->cell) / 2 * g->timing.unit;
    return lte_grid_slot_start(g, slot) + slack >= (double)g->in.from &&
           lte_grid_slot_start(g, slot + 1) - slack <= (double)g->in.to;
}

#endif
