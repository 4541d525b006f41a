/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the cells that are known, and decides when to search for more. Time moves a frame's
 * length at a step. */
#include "base/sizes.h"
#include "radio/lte/follower.h"
#include "radio/lte/search.h"

#define MOST_CELLS 8
#define LEAST_REACH 300e3 /* Hz, of the search: 100 ppm in every usual band */
#define GIVEN_UP 300      /* frames without master information */
#define LONGEST_PAUSE 96  /* frames between searches, which start with none */

typedef struct {
    lte_workshop workshop;
    const lte_sync *sync;
    lte_search *search;
    int64_t step, now, searched; /* in samples; the last is where the latest search ended */
    unsigned searches;           /* since something changed */
    bool tuned;                  /* whether a cell has shown the radio's error */
    lte_timing error;
    lte_follower cells[MOST_CELLS], trial;
    size_t count;
} lte_receiver;

static void release(void *resource)
{
    lte_receiver *r = resource;
    lte_si_decoder_release(&r->workshop.others);
    for (size_t i = 0; i < r->count; i++)
        lte_si_decoder_release(&r->cells[i].sib1);
}

/* The radio's own rate if a symbol has a handy number of samples; else the next that holds its
 * band. */
static size_t symbol_size(double rate)
{
    const double own = rate / LTE_SPACING;
    if (own >= 128 && own <= 2048 && fmod(own, 32) == 0)
        return (size_t)own;
    size_t size = 128;
    while (size < 1536 && (double)size < 0.99 * own)
        size += size < 256 ? 64 : size < 512 ? 128 : 256;
    return size;
}

static void *create(arena *a, listening *l)
{
    const size_t size = symbol_size(l->sample_rate), step = (size_t)LTE_FRAME * size;
    lte_receiver *r = ARENA_NEW(a, lte_receiver, 1);
    const ofdm *o = ofdm_create(a, size);
    l->stream = stream_create(a, l->sample_rate, (double)size * LTE_SPACING,
                              (LTE_SEARCH_FRAMES + 1) * step);
    if (!arena_ok(a) || !arena_adopt(a, release, r) || !(r->sync = lte_sync_create(a, o)))
        return NULL;
    r->workshop.listening = l;
    r->workshop.demapper = lte_demapper_create(a, o, 0.98 * l->sample_rate / LTE_SPACING);
    r->workshop.unit = l->stream->rate / LTE_SPACING;
    r->search = lte_search_create(a, r->sync, r->workshop.unit);
    r->step = (int64_t)step;
    return arena_ok(a) ? r : NULL;
}

static stretch latest(const lte_receiver *r)
{
    const int64_t from = r->now - LTE_SEARCH_FRAMES * r->step;
    return (stretch){r->workshop.listening->stream, from > 0 ? from : 0, r->now};
}

static lte_follower *follower_of(lte_receiver *r, unsigned id)
{
    for (size_t i = 0; i < r->count; i++)
        if (r->cells[i].cell.id == id)
            return &r->cells[i];
    return NULL;
}

static bool is_lost(const lte_follower *f) { return f->absent >= 2 || f->unread >= 12; }

/* Takes the first candidate that proves to be a cell, and is not being followed. */
static bool adopt(lte_receiver *r, const lte_candidate *candidates, size_t count)
{
    for (const lte_candidate *c = candidates; c < candidates + count; c++) {
        lte_follower *f = follower_of(r, c->cell.id);
        if ((f ? !is_lost(f) : r->count == MOST_CELLS) ||
            !lte_acquire(&r->workshop, latest(r), c, &r->trial))
            continue;
        if (f) {
            r->trial.heard_until = f->heard_until;
            r->trial.usual = f->usual;
            lte_si_decoder_release(&f->sib1);
        }
        f = f ? f : &r->cells[r->count++];
        *f = r->trial;
        lte_sync_cancel(r->sync, latest(r), &f->cell, f->tracker.timing);
        r->error = r->tuned ? r->error : f->tracker.timing;
        r->tuned = true;
        return true;
    }
    return false;
}

/* Cells keep their frequency well, so the first to be found shows where the others are. */
static void search(lte_receiver *r)
{
    const listening *l = r->workshop.listening;
    lte_candidate found[LTE_CANDIDATES];
    size_t held = 0;
    for (const lte_follower *f = r->cells; f < r->cells + r->count; f++)
        if (!is_lost(f)) {
            r->error = held++ ? r->error : f->tracker.timing;
            lte_sync_cancel(r->sync, latest(r), &f->cell, f->tracker.timing);
        }
    r->searched = r->now;
    r->searches++;
    if (!held &&
        !(r->tuned && adopt(r, found, lte_search_beside(r->search, latest(r), r->error, found)))) {
        const double room = (l->sample_rate - LTE_SYNC_CARRIERS * LTE_SPACING) / 2;
        const double reach =
            fmin(fmax(LEAST_REACH, LTE_MOST_ERROR * fmin(l->frequency, 6e9)), room);
        const bool tuned = r->tuned;
        r->tuned = false;
        if (!adopt(r, found, lte_search_widely(r->search, latest(r), reach / LTE_SPACING, found))) {
            r->tuned = tuned;
            return;
        }
    }
    while (adopt(r, found, lte_search_beside(r->search, latest(r), r->error, found)))
        continue;
}

/* In order of time. At the stream's end, also the frames that it cuts short. */
static void follow(lte_receiver *r, bool ended)
{
    for (;;) {
        lte_follower *next = NULL;
        for (lte_follower *f = r->cells; f < r->cells + r->count; f++)
            if (!next || f->tracker.timing.start < next->tracker.timing.start)
                next = f;
        if (!next || lte_tracker_end(&next->tracker) > (double)(r->now + (ended ? r->step : 0)))
            return;
        const bool was_read = next->unread < 4;
        lte_follow(&r->workshop, latest(r), next);
        if (was_read && next->absent == 2 && r->searches > 2) {
            r->searches = 0;
            r->searched = r->now - 2 * r->step;
        }
        if (next->unread > GIVEN_UP) {
            lte_si_decoder_release(&next->sib1);
            *next = r->cells[--r->count];
        }
    }
}

static void advance(void *state, bool ended)
{
    lte_receiver *r = state;
    const int64_t end = r->workshop.listening->stream->end;
    while (r->now + r->step <= end) {
        r->now += r->step;
        follow(r, false);
        const size_t pause = size_min(r->searches < 3 ? 0 : 8 * (r->searches - 2), LONGEST_PAUSE);
        if (r->now >= r->searched + (LTE_SEARCH_FRAMES + (int64_t)pause) * r->step) {
            search(r);
            follow(r, false);
        }
    }
    if (!ended)
        return;
    r->now = end;
    follow(r, false);
    if (r->now > r->searched + (r->searched ? r->step : 0))
        search(r);
    follow(r, true);
}

const air_standard lte_standard = {
    "lte",
    1.4e6,
    "which the broadcast channel needs",
    "there is energy but no LTE cell: check the sample rate and the format, and that the frequency "
    "is within 300 kHz of the carrier's centre",
    false,
    create,
    advance};
