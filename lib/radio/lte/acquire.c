/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/follower.h"

#include <string.h>

#define TRIAL_FRAMES 4
#define LEAST_PRESENCE 3.5 /* as a mean; noise gives about 1.5 */

static double presence_at(lte_demapper *d, stretch in, const lte_cell *cell, lte_timing t)
{
    const double length = LTE_FRAME * t.unit, frames = floor((double)(in.to - in.from) / length);
    const double count = fmin(fmax(frames, 1), TRIAL_FRAMES);
    const double first = t.start + length * round(((double)in.from - t.start) / length + 0.1);
    double sum = 0;
    for (int i = 0; i < (int)count; i++) {
        t.start = first + length * floor(i * frames / count);
        lte_grid_load(&d->grid, in, cell, t);
        sum += lte_measure(d->estimator).presence;
    }
    return sum / count;
}

/* The synchronisation signals leave the frequency in doubt by more than the tracker can pull in. */
static bool choose_frequency(lte_demapper *d, stretch in, const lte_cell *cell, lte_timing *t)
{
    const lte_timing given = *t;
    double best = LEAST_PRESENCE;
    for (int tenths = -3; tenths <= 3; tenths++) {
        const lte_timing trial = {given.start, given.unit,
                                  given.frequency + tenths / (10 * given.unit)};
        const double presence = presence_at(d, in, cell, trial) * (tenths ? 0.95 : 1);
        if (presence > best) {
            best = presence;
            *t = trial;
        }
    }
    return best > LEAST_PRESENCE;
}

static bool is_begun(const lte_tracker *t, stretch in)
{
    return lte_tracker_end(t) - LTE_FRAME * t->timing.unit < (double)in.to;
}

/* The whole stretch is read even after a success: it settles the clock, and may do better. */
bool lte_acquire(lte_workshop *w, stretch in, const lte_candidate *candidate, lte_follower *f)
{
    lte_timing timing = candidate->timing;
    if (!choose_frequency(w->demapper, in, &candidate->cell, &timing))
        return false;
    *f = (lte_follower){
        .tracker = lte_tracker_start(timing, (double)(in.to - in.from) / (LTE_FRAME * w->unit))};
    double evidence = 0;
    int frame = 0;
    for (; is_begun(&f->tracker, in); frame++, lte_tracker_move(&f->tracker, 1)) {
        lte_mib mib;
        lte_bch_advance(&f->broadcast);
        lte_track(&f->tracker, w->demapper, in, &candidate->cell);
        if (!lte_grid_has(&w->demapper->grid, LTE_GRID_LEAD + 1))
            continue;
        lte_bch_read(&f->broadcast, w->demapper);
        if (evidence < 100 &&
            lte_bch_find(&f->broadcast, w->listening->codes, &candidate->cell, &mib) &&
            mib.evidence > evidence) {
            evidence = mib.evidence;
            f->cell = mib.cell;
            f->frame_number = (mib.frame_number - (unsigned)frame) % LTE_FRAME_NUMBERS;
        }
    }
    lte_tracker_move(&f->tracker, -frame);
    f->tracker.measured = 0; /* as the ports were unknown */
    memset(&f->broadcast, 0, sizeof f->broadcast);
    if (evidence == 0 && f->tracker.frames > 1 && candidate->score > 25)
        w->listening->near_miss =
            "there are a cell's synchronisation signals, but its broadcast channel is too weak or "
            "too short: listen for longer, or improve the antenna or the gain";
    return evidence > 0;
}
