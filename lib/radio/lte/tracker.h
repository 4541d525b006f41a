/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps a cell's timing, clock and frequency from frame to frame. */
#ifndef PHYFEC_RADIO_LTE_TRACKER_H
#define PHYFEC_RADIO_LTE_TRACKER_H

#include "radio/kalman.h"
#include "radio/lte/demapper.h"

typedef struct {
    lte_timing timing;
    kalman doubt;           /* of the delay, and its drift over a frame */
    cdouble signal;         /* running means of the measurements */
    double power, measured; /* the latter counts their frames */
    double frames;          /* in which the cell was there */
} lte_tracker;

/* From a search of so many frames. */
lte_tracker lte_tracker_start(lte_timing timing, double frames);

/* Loads and measures the frame, and corrects the timing by it. False if the cell is not there. */
bool lte_track(lte_tracker *t, lte_demapper *d, stretch in, const lte_cell *cell);

/* Moves on by so many frames, or back. */
void lte_tracker_move(lte_tracker *t, int frames);

/* The sample after the frame's grid. */
static inline double lte_tracker_end(const lte_tracker *t)
{
    return t->timing.start + (LTE_SLOTS - LTE_GRID_LEAD) * LTE_SLOT * t->timing.unit;
}

#endif
