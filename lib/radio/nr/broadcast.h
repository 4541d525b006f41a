/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A block's broadcast channel, and the fields of TS 38.331's master information block. */
#ifndef PHYFEC_RADIO_NR_BROADCAST_H
#define PHYFEC_RADIO_NR_BROADCAST_H

#include "radio/nr/block.h"
#include "radio/report.h"
#include "radio/shelf.h"

typedef struct {
    float soft[NR_BCH_SENT_BITS];
    uint8_t payload[NR_BCH_PAYLOAD_BITS];
} nr_mib;

/* Fills in the report, which points into `mib`. False if no code could be made. */
bool nr_bch_report(code_shelf *codes, const nr_block *b, nr_mib *mib, report *r);

#endif
