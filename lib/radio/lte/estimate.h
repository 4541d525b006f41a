/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a grid's reference signals tell: whether the cell is there, how far off its timing is, and
 * the channel from each port. */
#ifndef PHYFEC_RADIO_LTE_ESTIMATE_H
#define PHYFEC_RADIO_LTE_ESTIMATE_H

#include "radio/lte/grid.h"

typedef struct lte_estimator lte_estimator;

/* Errors are the truth less the grid's timing, in the cell's unit of time. */
typedef struct {
    double presence;            /* of the strongest path, in standard deviations of noise */
    double delay;               /* in the grid's middle */
    double frequency;           /* in carriers; it is right up to a fifteenth of one */
    double drift, drift_spread; /* over a frame, and its variance */
    cdouble signal;             /* the power of one reference signal, in magnitude */
    double power;               /* that with the noise */
} lte_measurement;

lte_estimator *lte_estimator_create(arena *a, lte_grid *grid);

/* Call it after each load of the grid. */
lte_measurement lte_measure(lte_estimator *e);

/* For each carrier. */
const cfloat *lte_channel_of(lte_estimator *e, unsigned slot, unsigned port);

#endif
