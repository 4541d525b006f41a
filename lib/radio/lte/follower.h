/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads one cell's broadcasts, frame by frame. */
#ifndef PHYFEC_RADIO_LTE_FOLLOWER_H
#define PHYFEC_RADIO_LTE_FOLLOWER_H

#include "radio/lte/broadcast.h"
#include "radio/lte/sync.h"
#include "radio/lte/system_information.h"
#include "radio/lte/tracker.h"
#include "radio/standard.h"

/* What the followers share. */
typedef struct {
    listening *listening;
    lte_demapper *demapper;
    double unit; /* of a true clock */
    lte_si_decoder others;
    lte_si_message message;
} lte_workshop;

typedef struct {
    lte_cell cell;
    lte_tracker tracker;
    unsigned frame_number;
    double heard_until;      /* the end of the last grid whose master information was read */
    unsigned absent, unread; /* frames in a row without it, and without its master information */
    lte_bch_frames broadcast;
    lte_dci_place usual; /* of SIB1's control message */
    lte_si_decoder sib1;
} lte_follower;

/* Tries to read a candidate's master information in the stretch. If it can, `f` stands at the
 * stretch's first frame. It reports nothing. */
bool lte_acquire(lte_workshop *w, stretch in, const lte_candidate *candidate, lte_follower *f);

/* Reports a frame's broadcasts, and moves on. */
void lte_follow(lte_workshop *w, stretch in, lte_follower *f);

#endif
