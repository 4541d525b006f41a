/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/follower.h"

#define SURE_EVIDENCE 80 /* at which a block is believed although it is not the one expected */

static report begin(const lte_follower *f, const char *channel, unsigned slot)
{
    report r = {.frame.channel = channel};
    report_integer(&r, "cell", f->cell.id);
    report_integer(&r, "frame_number",
                   (f->frame_number - (slot < LTE_GRID_LEAD)) % LTE_FRAME_NUMBERS);
    report_integer(&r, "subframe", lte_grid_slot_number(slot) / 2);
    return r;
}

static void deliver(lte_workshop *w, report *r, unsigned slot)
{
    listening_deliver(w->listening, r, lte_grid_slot_start(&w->demapper->grid, slot));
}

static void describe(const lte_workshop *w, const lte_follower *f, report *r)
{
    const lte_tracker *t = &f->tracker;
    const double signal = cabs(t->signal);
    report_integer(r, "ports", f->cell.ports);
    report_integer(r, "resource_blocks", f->cell.blocks);
    report_text(r, "duplex", f->cell.tdd ? "tdd" : "fdd");
    report_text(r, "prefix", f->cell.extended ? "extended" : "normal");
    report_real(r, "level_db", 10 * log10(signal));
    report_real(r, "snr_db", 10 * log10(signal / fmax(t->power - signal, 1e-5 * signal)));
    report_real(r, "frequency_offset", t->timing.frequency * w->listening->stream->rate);
    report_real(r, "clock_ppm", 1e6 * (t->timing.unit / w->unit - 1));
}

static bool is_expected(const lte_follower *f, const lte_mib *mib)
{
    return mib->frame_number == f->frame_number && mib->cell.blocks == f->cell.blocks &&
           mib->cell.long_phich == f->cell.long_phich &&
           mib->cell.phich_sixths == f->cell.phich_sixths;
}

/* After a loss of whole frames the timing still holds, but the count does not. */
static void decode_broadcast(lte_workshop *w, lte_follower *f, lte_mib *mib)
{
    lte_bch_decode(&f->broadcast, w->listening->codes, &f->cell, f->cell.ports, f->frame_number % 4,
                   mib);
    lte_mib other;
    if (mib->result.verdict != PHYFEC_OK && f->unread >= 3 &&
        lte_bch_find(&f->broadcast, w->listening->codes, &f->cell, &other)) {
        f->frame_number += other.frame_number % 4 - f->frame_number % 4;
        *mib = other;
    }
    if (mib->result.verdict != PHYFEC_OK || is_expected(f, mib))
        return;
    if (mib->result.rank || mib->evidence < SURE_EVIDENCE) {
        mib->result.verdict = PHYFEC_FALSE_DETECTION;
        return;
    }
    f->cell = mib->cell;
    f->frame_number = mib->frame_number;
}

static void read_broadcast(lte_workshop *w, lte_follower *f)
{
    lte_mib mib;
    lte_bch_read(&f->broadcast, w->demapper);
    decode_broadcast(w, f, &mib);
    if (!mib.code)
        return;
    report r = begin(f, "bch", LTE_GRID_LEAD);
    describe(w, f, &r);
    report_integer(&r, "combined", mib.frames);
    report_decoded(&r, mib.code, mib.soft, mib.payload, &mib.result);
    f->unread = r.frame.accepted ? 0 : f->unread;
    deliver(w, &r, LTE_GRID_LEAD);
}

static void report_control(lte_workshop *w, const lte_follower *f, unsigned slot,
                           const lte_dci *dci)
{
    report r = begin(f, "dci", slot);
    report_text(&r, "format", dci->place.format == LTE_FORMAT_1A ? "1A" : "1C");
    report_integer(&r, "aggregation", dci->place.level);
    report_integer(&r, "cce", dci->place.cce);
    report_decoded(&r, dci->code, dci->soft, dci->payload, &dci->result);
    if (r.frame.accepted) {
        report_integer(&r, "tbs", dci->grant.tbs);
        report_integer(&r, "first_block", dci->grant.first);
        report_integer(&r, "blocks", dci->grant.count);
        report_flag(&r, "distributed", dci->grant.distributed);
    }
    deliver(w, &r, slot);
}

/* A control message that fails is reported only where SIB1's must be. One that is in doubt is
 * proved by the CRC of what it grants. */
static void read_subframe(lte_workshop *w, lte_follower *f, unsigned slot)
{
    const bool sib1 = lte_carries_sib1(slot, f->frame_number);
    lte_dci dci;
    const bool granted = lte_dci_find(w->demapper, w->listening->codes, slot,
                                      sib1 ? f->usual : (lte_dci_place){0}, &dci);
    const bool read = granted && lte_grid_has(&w->demapper->grid, slot + 1) &&
                      lte_si_decode(sib1 ? &f->sib1 : &w->others, w->demapper, slot,
                                    f->frame_number, &dci, &w->message);
    const bool passed = read && w->message.result.verdict == PHYFEC_OK;
    if (passed && w->message.versions == 1)
        dci.result.verdict = PHYFEC_OK;
    const bool proved = granted && dci.result.verdict == PHYFEC_OK;
    if (proved && sib1)
        f->usual = dci.place;
    if (proved || (sib1 && dci.code))
        report_control(w, f, slot, &dci);
    if (passed || (read && proved && !lte_may_be_special(&f->cell, slot))) {
        report r = begin(f, "sib", slot);
        lte_si_report(&w->message, &r);
        deliver(w, &r, slot);
    }
}

static bool is_new(const lte_follower *f, const lte_grid *g, unsigned slot)
{
    return lte_grid_has(g, slot) && lte_grid_slot_start(g, slot + 1) > f->heard_until;
}

void lte_follow(lte_workshop *w, stretch in, lte_follower *f)
{
    const lte_grid *g = &w->demapper->grid;
    lte_bch_advance(&f->broadcast);
    f->unread++;
    f->absent++;
    if (lte_track(&f->tracker, w->demapper, in, &f->cell)) {
        f->absent = 0;
        if (is_new(f, g, LTE_GRID_LEAD + 1))
            read_broadcast(w, f);
        /* The control channel is spread over the whole band. */
        for (unsigned slot = 0; 3 * (g->to - g->from) >= g->width && slot < LTE_SLOTS; slot += 2)
            if (is_new(f, g, slot))
                read_subframe(w, f, slot);
        if (!f->unread)
            f->heard_until = fmax(f->heard_until, lte_tracker_end(&f->tracker));
    }
    lte_tracker_move(&f->tracker, 1);
    f->frame_number = (f->frame_number + 1) % LTE_FRAME_NUMBERS;
}
