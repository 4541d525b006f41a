/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/grid.h"

#include <string.h>

void lte_grid_load(lte_grid *g, stretch in, const lte_cell *cell, lte_timing t)
{
    const double half = 6.0 * cell->blocks, offset = t.frequency * (double)g->ofdm->size;
    const double most = fmin(half, (double)g->ofdm->size / 2 - 1);
    g->in = in;
    g->cell = *cell;
    g->timing = t;
    g->width = 12 * cell->blocks;
    g->from = (unsigned)(half - fmax(fmin(g->band / 2 + offset, most), 0));
    g->to = (unsigned)(half + fmax(fmin(g->band / 2 - offset, most), 0));
    memset(g->ready, 0, sizeof g->ready);
}

const cfloat *lte_grid_symbol(lte_grid *g, unsigned slot, unsigned symbol)
{
    cfloat *row = g->elements[slot][symbol];
    if (g->ready[slot][symbol])
        return row;
    const unsigned half = g->width / 2;
    const unsigned side = half - g->from > g->to - half ? half - g->from : g->to - half;
    const double time = lte_symbol_time(&g->cell, (int)slot - LTE_GRID_LEAD, symbol);
    g->ready[slot][symbol] = true;
    ofdm_demodulate(g->ofdm, g->in, lte_place(&g->cell, g->timing, time), 2 * side + 1,
                    row + half - side);
    memmove(row + half, row + half + 1, side * sizeof *row); /* the centre carries nothing */
    memset(row, 0, g->from * sizeof *row);
    memset(row + g->to, 0, (g->width - g->to) * sizeof *row);
    return row;
}
