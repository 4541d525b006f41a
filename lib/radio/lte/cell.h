/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An LTE cell, and the layout of its frames: TS 36.211 4, 6.2 and 6.12. */
#ifndef PHYFEC_RADIO_LTE_CELL_H
#define PHYFEC_RADIO_LTE_CELL_H

#include "radio/ofdm.h"

#define LTE_SPACING 15e3
#define LTE_SLOTS 20
#define LTE_SLOT 7.5 /* its length in symbols without a prefix, the unit of time here */
#define LTE_FRAME (LTE_SLOTS * LTE_SLOT)
#define LTE_LEAST_BLOCKS 6
#define LTE_MOST_BLOCKS 100
#define LTE_MOST_CARRIERS (12 * LTE_MOST_BLOCKS)
#define LTE_MOST_PORTS 4

typedef struct {
    unsigned id;
    bool tdd, extended; /* the prefix */

    /* From the master information. Until that is read, 6 blocks and no ports. */
    unsigned blocks, ports;
    bool long_phich;
    unsigned phich_sixths; /* 6 Ng */
} lte_cell;

/* Where one of its frames lies in the stream. */
typedef struct {
    double start;     /* in samples */
    double unit;      /* samples in the unit of time, as the radio's clock counts them */
    double frequency; /* cycles a sample */
} lte_timing;

static inline unsigned lte_slot_symbols(const lte_cell *cell) { return cell->extended ? 6 : 7; }
static inline double lte_prefix(const lte_cell *cell) { return cell->extended ? 0.25 : 9.0 / 128; }

/* From the frame's start to the end of a symbol's prefix. The slot may lie in another frame. */
static inline double lte_symbol_time(const lte_cell *cell, int slot, unsigned symbol)
{
    return (slot + 1) * LTE_SLOT - 1 -
           (lte_slot_symbols(cell) - 1 - symbol) * (1 + lte_prefix(cell));
}

static inline ofdm_place lte_place(const lte_cell *cell, lte_timing t, double time)
{
    return (ofdm_place){t.start + time * t.unit, lte_prefix(cell) / 2 * t.unit, t.frequency,
                        t.start, 0};
}

/* In the first half of a frame. */
static inline double lte_primary_time(const lte_cell *cell)
{
    return lte_symbol_time(cell, cell->tdd ? 2 : 0, cell->tdd ? 2 : lte_slot_symbols(cell) - 1);
}

static inline double lte_secondary_time(const lte_cell *cell)
{
    return lte_symbol_time(cell, cell->tdd, lte_slot_symbols(cell) - (cell->tdd ? 1 : 2));
}

/* 6.10.1.2: whether a symbol of a slot has reference signals for the first two ports. */
static inline bool lte_has_pilots(const lte_cell *cell, unsigned symbol)
{
    return symbol == 0 || symbol == lte_slot_symbols(cell) - 3;
}

/* The first carrier of a port's, which recur at every sixth. */
static inline unsigned lte_first_pilot(const lte_cell *cell, unsigned port, unsigned slot,
                                       unsigned symbol)
{
    return (3 * (port + (port < 2 ? symbol != 0 : slot)) + cell->id) % 6;
}

/* Whether a resource element is kept for those of so many ports. */
static inline bool lte_is_pilot(const lte_cell *cell, unsigned ports, unsigned symbol, unsigned k)
{
    if (ports == 1)
        return lte_has_pilots(cell, symbol) && k % 6 == lte_first_pilot(cell, 0, 0, symbol);
    return (lte_has_pilots(cell, symbol) || (ports == 4 && symbol == 1)) && k % 3 == cell->id % 3;
}

#endif
