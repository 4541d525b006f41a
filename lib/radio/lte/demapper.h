/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From resource elements to soft values. Everything that is broadcast is QPSK, sent from one port
 * or with transmit diversity. */
#ifndef PHYFEC_RADIO_LTE_DEMAPPER_H
#define PHYFEC_RADIO_LTE_DEMAPPER_H

#include "mapping/constellation.h"
#include "radio/lte/estimate.h"

#define LTE_MOST_ELEMENTS (14 * LTE_MOST_CARRIERS)

typedef struct {
    uint8_t slot, symbol; /* in the grid, and in that slot */
    uint16_t k;
} lte_element;

/* All that it takes to read a channel. Cells use it in turn. */
typedef struct {
    lte_grid grid;
    lte_estimator *estimator;
    const phyfec_constellation *qpsk;
    lte_element elements[LTE_MOST_ELEMENTS]; /* the caller's list */
    cfloat received[LTE_MOST_ELEMENTS], symbols[LTE_MOST_ELEMENTS];
    float variances[LTE_MOST_ELEMENTS];
    uint8_t sequence[2 * LTE_MOST_ELEMENTS];
} lte_demapper;

lte_demapper *lte_demapper_create(arena *a, const ofdm *o, double band);

/* Two for each of the first `count` elements. They are near LLRs where the signal is weak. */
void lte_demap(lte_demapper *d, size_t count, unsigned ports, float *soft);

/* The same with the cell's ports, descrambled. */
void lte_demap_scrambled(lte_demapper *d, size_t count, uint32_t c_init, float *soft);

#endif
