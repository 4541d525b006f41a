/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recovers the carrier's phase and gain, and the noise, from a burst's equalised symbols. */
#ifndef PHYFEC_RADIO_BURST_RECOVERY_H
#define PHYFEC_RADIO_BURST_RECOVERY_H

#include "radio/burst/layout.h"
#include "radio/burst/tracker.h"

/* Data is taken a stretch at a time; only the last may be shorter. */
#define STRETCH_GROUPS 16

typedef struct {
    const burst_layout *layout;
    const phyfec_constellation *constellation;
    cfloat training[TRAINING]; /* as sent */
    double variance;           /* of the noise on the training */
    size_t groups;             /* read so far */
    cfloat *symbols;
    reading *readings; /* one a group */
    tracker *track;    /* one a group */
} recovery;

/* The training's symbols, each times the conjugate of the gain that the pilots alone give. */
void recovery_weigh_header(recovery *r, cfloat *weighted);

/* Reads the training, all of it known, and returns its frequency in cycles a symbol. */
double recovery_read_training(recovery *r);

/* If the carrier wandered during the training that was read, writes the training as that would
 * leave it, and returns true. */
bool recovery_wandered(recovery *r, cfloat *expected);

/* Reads the pilots of the next `groups`. Gives the symbols as those pilots correct them, a soft
 * decision on each, and as the result the sum of the decisions' variances. */
double recovery_read_stretch(recovery *r, size_t groups, cfloat *level, cfloat *decisions);

/* Writes the LLRs of the data, leaves its corrected symbols at the start of `symbols`, and returns
 * the noise variance over the whole burst. */
double recovery_finish(recovery *r, float *llrs);

#endif
