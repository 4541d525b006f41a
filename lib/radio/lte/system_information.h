/* SPDX-License-Identifier: GPL-3.0-or-later */
/* System information on the shared channel: TS 36.211 6.4, TS 36.321 5.3.1 and TS 36.331 5.2.1. */
#ifndef PHYFEC_RADIO_LTE_SYSTEM_INFORMATION_H
#define PHYFEC_RADIO_LTE_SYSTEM_INFORMATION_H

#include "lte/sch.h"
#include "radio/lte/control.h"
#include "radio/report.h"

/* A decoder for one size, and the versions that it has combined. Zero is empty. */
typedef struct {
    arena *arena;
    lte_sch *sch;
    lte_sch_state *state;
    unsigned period, versions;
} lte_si_decoder;

void lte_si_decoder_release(lte_si_decoder *decoder);

typedef struct {
    char code[80];
    float soft[2 * LTE_MOST_ELEMENTS]; /* of this version alone */
    size_t count, tbs, rv;
    unsigned versions;
    uint8_t payload[LTE_MOST_SI_BITS];
    phyfec_result result;
} lte_si_message;

static inline bool lte_carries_sib1(unsigned slot, unsigned frame_number)
{
    return lte_grid_slot_number(slot) == 10 && frame_number % 2 == 0;
}

/* Reads what a control message grants. SIB1's versions are combined over their 80 ms. False if it
 * lies outside the band. */
bool lte_si_decode(lte_si_decoder *decoder, lte_demapper *d, unsigned slot, unsigned frame_number,
                   const lte_dci *dci, lte_si_message *message);

/* With the network, tracking area and cell identity, if it is a SIB1 that passed. */
void lte_si_report(const lte_si_message *message, report *r);

#endif
