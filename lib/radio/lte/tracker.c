/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A Kalman filter on delay and drift. A wide cell shows its drift within one frame, and needs it
 * known; a narrow one shows it only as the delay moves. */
#include "radio/lte/tracker.h"

#define MICROSECOND (LTE_SPACING * 1e-6)
#define PPM (LTE_FRAME * 1e-6)
#define MIDDLE ((LTE_SLOTS / 2.0 - LTE_GRID_LEAD) * LTE_SLOT)
#define PRESENT 4.0
#define MEMORY 16.0 /* frames, of the levels */

lte_tracker lte_tracker_start(lte_timing timing, double frames)
{
    return (lte_tracker){timing,
                         .doubt = {square(MICROSECOND), 0, square(100 * PPM / fmax(frames, 1))}};
}

/* Whether the grid was so far off that it should be loaded again. */
static bool correct(lte_tracker *t, const lte_measurement *m, unsigned carriers)
{
    const double trust = fmin(m->presence / 24, 1), unit = t->timing.unit;
    if (fabs(m->delay) > 1.5 * MICROSECOND && trust > 0.5) /* a few samples were lost */
        t->doubt.value += square(m->delay);
    kalman_correction by =
        kalman_measure(&t->doubt, false, m->delay, square(0.25 * MICROSECOND / trust));
    if (m->drift_spread < square(1.0 / carriers)) {
        const kalman_correction more =
            kalman_measure(&t->doubt, true, m->drift - by.rate, m->drift_spread + square(PPM));
        by = (kalman_correction){by.value + more.value, by.rate + more.rate};
    }
    t->timing.unit += by.rate / LTE_FRAME * unit;
    t->timing.start += by.value * unit - MIDDLE * (t->timing.unit - unit);
    const double turn = m->frequency * fmax(trust * trust, 1 / (1 + t->frames));
    t->timing.frequency += turn / unit;
    return fabs(turn) * LTE_SPACING > 60 || fabs(by.value) > MICROSECOND ||
           fabs(by.rate) * carriers > 0.3;
}

bool lte_track(lte_tracker *t, lte_demapper *d, stretch in, const lte_cell *cell)
{
    lte_measurement m = {0};
    for (int tries = 3; tries--;) {
        lte_grid_load(&d->grid, in, cell, t->timing);
        m = lte_measure(d->estimator);
        if (!(m.presence > PRESENT))
            return false;
        if (!correct(t, &m, d->grid.to - d->grid.from))
            break;
    }
    t->frames++;
    if (m.power > 0) {
        const double share = 1 / fmin(++t->measured, MEMORY);
        t->signal += (m.signal - t->signal) * share;
        t->power += (m.power - t->power) * share;
    }
    return true;
}

void lte_tracker_move(lte_tracker *t, int frames)
{
    t->timing.start += frames * LTE_FRAME * t->timing.unit;
    kalman_move(&t->doubt, frames, square(0.05 * MICROSECOND), square(0.1 * PPM));
}
