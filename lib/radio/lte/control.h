/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.213 9.1.1: looks in a subframe's common search space for the message that grants system
 * information. Those for anyone else are not read. */
#ifndef PHYFEC_RADIO_LTE_CONTROL_H
#define PHYFEC_RADIO_LTE_CONTROL_H

#include "radio/lte/control_region.h"
#include "radio/lte/grant.h"
#include "radio/shelf.h"

#define LTE_SI_RNTI 0xffff

typedef struct {
    unsigned symbols, factor; /* of the control region */
    lte_format format;
    unsigned level, cce; /* the level is 0 for nowhere */
} lte_dci_place;

typedef struct {
    lte_dci_place place;
    phyfec_code *code;
    float soft[8 * LTE_CCE_BITS];
    uint8_t payload[LTE_MOST_DCI_BITS];
    phyfec_result result; /* ambiguous if only what it grants could prove it */
    double evidence;
    lte_grant grant;
} lte_dci;

/* False if nothing passes its CRC. `dci` is then what lies at `usual`, or has no code. */
bool lte_dci_find(lte_demapper *d, code_shelf *codes, unsigned slot, lte_dci_place usual,
                  lte_dci *dci);

#endif
