/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.211 6.6 and TS 36.331's master information block. */
#ifndef PHYFEC_RADIO_LTE_BROADCAST_H
#define PHYFEC_RADIO_LTE_BROADCAST_H

#include "lte/conv_channel.h"
#include "radio/lte/demapper.h"
#include "radio/shelf.h"

#define LTE_FRAME_NUMBERS 1024

/* The last four frames, the latest first, as each number of ports would have sent them. */
typedef struct {
    float soft[4][3][LTE_BCH_SENT_BITS / 4];
} lte_bch_frames;

/* Makes room for a frame, which stays empty unless it is read. */
void lte_bch_advance(lte_bch_frames *frames);
void lte_bch_read(lte_bch_frames *frames, lte_demapper *d);

typedef struct {
    phyfec_code *code; /* NULL if nothing was decoded */
    float soft[LTE_BCH_SENT_BITS];
    uint8_t payload[LTE_BCH_PAYLOAD_BITS];
    phyfec_result result;
    double evidence;
    unsigned frames; /* that were combined */

    /* If it is ok: */
    lte_cell cell;
    unsigned frame_number;
} lte_mib;

/* Decodes the latest frame as quarter `quarter` of its block, with the quarters before it. */
void lte_bch_decode(const lte_bch_frames *frames, code_shelf *codes, const lte_cell *cell,
                    unsigned ports, unsigned quarter, lte_mib *mib);

/* The best of every quarter and number of ports. False unless one is ok and fits beyond chance. */
bool lte_bch_find(const lte_bch_frames *frames, code_shelf *codes, const lte_cell *cell,
                  lte_mib *mib);

#endif
