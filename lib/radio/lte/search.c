/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The primary signal's fit is folded over half frames. A wrong clock moves it along from one frame
 * to the next, so the frames are added at each slant. */
#include "radio/lte/search.h"

#include "base/sizes.h"
#include "radio/correlator.h"
#include "radio/vector.h"

#include <string.h>

enum { POINTS = 128, HALF = 75 * POINTS, PEAKS = 4 /* for each sector, beside a known cell */ };

#define LEAST_SCORE 11.5 /* noise reaches it for one peak in 100 */

struct lte_search {
    const lte_sync *sync;
    correlator *correlator;
    double unit;
    stretch in;
    size_t places, frames;
    float rows[LTE_SEARCH_FRAMES][HALF], sum[HALF];
};

typedef struct {
    unsigned sector;
    lte_timing timing;
    float height;
} peak;

lte_search *lte_search_create(arena *a, const lte_sync *sync, double unit)
{
    lte_search *s = ARENA_NEW(a, lte_search, 1);
    const size_t size = sync->ofdm->size;
    if (!s)
        return NULL;
    s->sync = sync;
    s->unit = unit;
    s->correlator = correlator_create(a, size, POINTS, 16, sync->primary[0], 3, LTE_SYNC_CARRIERS,
                                      LTE_SEARCH_FRAMES * (size_t)LTE_FRAME * size);
    return s->correlator ? s : NULL;
}

static void load(lte_search *s, stretch in)
{
    s->in = in;
    s->places = correlator_load(s->correlator, in);
    s->frames = ceil_div(s->places, 2 * HALF);
}

static void fold(lte_search *s, unsigned sector, double carriers)
{
    correlator_run(s->correlator, sector, carriers);
    const float *fits = correlator_normalise(s->correlator);
    memset(s->rows, 0, sizeof s->rows);
    for (size_t at = 0; at < s->places; at += HALF) {
        float *row = s->rows[at / HALF / 2];
        reals_add(row, fits + at, size_min(HALF, s->places - at), row);
    }
}

/* The sum's places are those in the middle of the stretch. */
static void slant(lte_search *s, double unit)
{
    const double slope = (unit / (double)s->sync->ofdm->size - 1) * 2 * HALF;
    memset(s->sum, 0, sizeof s->sum);
    for (size_t f = 0; f < s->frames; f++) {
        const size_t by =
            (size_t)lround(HALF + slope * ((double)f - (double)(s->frames - 1) / 2)) % HALF;
        reals_add(s->sum, s->rows[f] + by, HALF - by, s->sum);
        reals_add(s->sum + HALF - by, s->rows[f], by, s->sum + HALF - by);
    }
}

/* Takes it out of the sum. */
static peak highest(lte_search *s, unsigned sector, double carriers, double unit)
{
    const double size = (double)s->sync->ofdm->size;
    const size_t i = reals_largest(s->sum, HALF);
    const double place =
        (double)i + peak_offset(s->sum[(i + HALF - 1) % HALF], s->sum[i], s->sum[(i + 1) % HALF]);
    const double drift = (unit - size) * LTE_FRAME * ((double)s->frames - 0.5) / 2;
    const peak found = {sector,
                        {(double)s->in.from + place * size / POINTS - drift, unit, carriers / size},
                        s->sum[i]};
    for (size_t j = HALF - 4; j <= HALF + 4; j++)
        s->sum[(i + j) % HALF] = 0;
    return found;
}

static size_t identify(const lte_search *s, const peak *peaks, size_t count, lte_candidate *found)
{
    size_t kept = 0;
    for (const peak *p = peaks; p < peaks + count && p->height > 0; p++) {
        const lte_candidate c = lte_identify(s->sync, s->in, p->sector, p->timing);
        if (c.score < LEAST_SCORE)
            continue;
        size_t i = kept++;
        for (; i && found[i - 1].score < c.score; i--)
            found[i] = found[i - 1];
        found[i] = c;
    }
    return kept;
}

static peak best_slant(lte_search *s, unsigned sector, double carriers)
{
    const double step = 2.0 / (double)size_max(s->places, 1); /* moves each end by one place */
    const int steps = s->frames > 1 ? (int)lround(LTE_MOST_ERROR / step) : 0;
    peak best = {.height = 0};
    for (int i = 0; i <= 2 * steps; i++) {
        const double unit = s->unit * (1 + step * (i % 2 ? (i + 1) / 2 : -i / 2));
        slant(s, unit);
        const peak p = highest(s, sector, carriers, unit);
        best = p.height > best.height ? p : best;
    }
    return best;
}

/* A primary signal also fits well some whole carriers away, so many peaks must be tried. */
size_t lte_search_widely(lte_search *s, stretch in, double reach, lte_candidate *found)
{
    peak peaks[LTE_CANDIDATES + 1] = {{0}};
    load(s, in);
    for (int halves = -(int)(2 * reach); halves <= (int)(2 * reach); halves++)
        for (unsigned sector = 0; sector < 3; sector++) {
            fold(s, sector, halves / 2.0);
            const peak p = best_slant(s, sector, halves / 2.0);
            size_t i = LTE_CANDIDATES;
            for (; i && peaks[i - 1].height < p.height; i--)
                peaks[i] = peaks[i - 1];
            peaks[i] = p;
        }
    return identify(s, peaks, LTE_CANDIDATES, found);
}

size_t lte_search_beside(lte_search *s, stretch in, lte_timing known, lte_candidate *found)
{
    const double carriers = known.frequency * (double)s->sync->ofdm->size;
    peak peaks[3 * PEAKS];
    load(s, in);
    for (unsigned sector = 0; sector < 3; sector++) {
        fold(s, sector, carriers);
        slant(s, known.unit);
        for (size_t i = 0; i < PEAKS; i++)
            peaks[sector * PEAKS + i] = highest(s, sector, carriers, known.unit);
    }
    const size_t count = identify(s, peaks, COUNT_OF(peaks), found);
    for (size_t i = 0; i < count; i++)
        found[i].timing.frequency = known.frequency;
    return count;
}
