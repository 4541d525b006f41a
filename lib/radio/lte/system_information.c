/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/system_information.h"

#include "base/bits.h"

#include <stdio.h>
#include <string.h>

#define ITERATIONS 8
#define LONGEST_HEAD 240 /* bits of a SIB1 up to its cell identity, with six networks */

void lte_si_decoder_release(lte_si_decoder *decoder)
{
    if (decoder->arena)
        arena_destroy(decoder->arena);
    *decoder = (lte_si_decoder){0};
}

static bool prepare(lte_si_decoder *decoder, size_t tbs)
{
    if (decoder->sch && decoder->sch->tbs == tbs)
        return true;
    lte_si_decoder_release(decoder);
    arena *a = arena_create("lte-sch", PHYFEC_ISA_AUTO, NULL);
    lte_sch *sch = a ? lte_sch_create(a, tbs, 0, ITERATIONS) : NULL;
    lte_sch_state *state = sch ? lte_sch_state_create(a, sch, true) : NULL;
    if (a && arena_finish(a, state))
        *decoder = (lte_si_decoder){a, sch, state, 0, 0};
    return decoder->sch;
}

/* Whether the six middle blocks hold a synchronisation signal or the broadcast channel. */
static bool middle_is_taken(const lte_cell *cell, unsigned slot, unsigned symbol)
{
    const unsigned left = lte_slot_symbols(cell) - symbol;
    if (slot == 1 && symbol < 4)
        return true;
    return cell->tdd ? (slot % 10 == 1 && left == 1) || (slot % 10 == 2 && symbol == 2)
                     : slot % 10 == 0 && left <= 2;
}

/* Returns how many there are, or 0 if none is in the band. */
static size_t list_elements(lte_demapper *d, unsigned first_slot, const lte_dci *dci)
{
    const lte_grid *g = &d->grid;
    size_t count = 0, heard = 0;
    for (unsigned i = dci->place.symbols; i < 2 * lte_slot_symbols(&g->cell); i++) {
        const unsigned half = i / lte_slot_symbols(&g->cell), slot = first_slot + half;
        const unsigned symbol = i % lte_slot_symbols(&g->cell);
        const bool gap = middle_is_taken(&g->cell, lte_grid_slot_number(slot), symbol);
        for (unsigned k = 0; k < g->width; k++) {
            if (!dci->grant.used[half][k / 12] ||
                lte_is_pilot(&g->cell, g->cell.ports, symbol, k) ||
                (gap && k + 36 >= g->width / 2 && k < g->width / 2 + 36))
                continue;
            d->elements[count++] = (lte_element){(uint8_t)slot, (uint8_t)symbol, (uint16_t)k};
            heard += k >= g->from && k < g->to;
        }
    }
    return heard ? count : 0;
}

static void decode(lte_si_decoder *decoder, bool combining, lte_si_message *m)
{
    if (!combining || decoder->state->whole) {
        lte_sch_state_clear(decoder->sch, decoder->state);
        decoder->versions = 0;
    }
    m->versions = ++decoder->versions;
    m->result = (phyfec_result){0};
    lte_sch_decode(decoder->sch, decoder->state, (lte_transmission){m->count, 2, m->rv},
                   phyfec_soft_float32(m->soft), m->payload, &m->result);
    if (m->result.verdict == PHYFEC_OK && !memchr(m->payload, 1, m->tbs)) /* it passes any CRC */
        m->result.verdict = PHYFEC_NO_SIGNAL;
}

bool lte_si_decode(lte_si_decoder *decoder, lte_demapper *d, unsigned slot, unsigned frame_number,
                   const lte_dci *dci, lte_si_message *message)
{
    static const size_t order[LTE_VERSIONS] = {0, 2, 3, 1};
    const size_t elements = list_elements(d, slot, dci);
    if (!elements || !prepare(decoder, dci->grant.tbs))
        return false;
    lte_demap_scrambled(d, elements,
                        (LTE_SI_RNTI << 14) + 256 * lte_grid_slot_number(slot) + d->grid.cell.id,
                        message->soft);
    message->count = 2 * elements;
    message->tbs = dci->grant.tbs;

    /* Other messages' versions go by a window that only SIB1 gives, so each is tried. */
    const bool sib1 = lte_carries_sib1(slot, frame_number), told = dci->grant.rv >= 0;
    for (size_t i = 0; i < (told || sib1 ? 1 : LTE_VERSIONS); i++) {
        message->rv = told ? (size_t)dci->grant.rv : order[sib1 ? frame_number / 2 % 4 : i];
        decode(decoder, sib1 && decoder->period == frame_number / 8, message);
        if (message->result.verdict == PHYFEC_OK)
            break;
    }
    decoder->period = frame_number / 8;
    snprintf(message->code, sizeof message->code, "lte-sch:tbs=%zu,g=%zu,qm=2,rv=%zu", message->tbs,
             message->count, message->rv);
    return true;
}

/* TS 36.331 6.2.2, in unaligned PER. A code's decimal digits take four bits each. */
static void report_identity(const uint8_t *payload, size_t tbs, report *r)
{
    uint8_t head[LONGEST_HEAD + 64] = {0};
    const uint8_t *bits =
        (uint8_t *)memcpy(head, payload, tbs < LONGEST_HEAD ? tbs : LONGEST_HEAD) + 6;
    const unsigned networks = bits_take(&bits, 3) + 1;
    unsigned country = 0, network = 0, digits = 0;
    for (unsigned i = 0; i < networks; i++, bits++) {
        const unsigned own_country = bits_take(&bits, 1) ? bits_take(&bits, 12) : 0;
        const unsigned own_digits = 2 + bits_take(&bits, 1), own = bits_take(&bits, 4 * own_digits);
        if (i == 0) {
            country = own_country;
            network = own;
            digits = own_digits;
        }
    }
    if (networks > 6 || (size_t)(bits - head) + 44 > tbs)
        return;
    report_text(r, "mcc", "%03x", country);
    report_text(r, "mnc", "%0*x", (int)digits, network);
    report_integer(r, "tracking_area", bits_take(&bits, 16));
    report_integer(r, "cell_identity", bits_take(&bits, 28));
}

void lte_si_report(const lte_si_message *message, report *r)
{
    r->frame.code = message->code;
    r->frame.soft = message->soft;
    r->frame.soft_count = message->count;
    r->frame.payload = message->payload;
    r->frame.payload_bits = message->tbs;
    report_verdict(r, message->result.verdict);
    report_integer(r, "iterations", (uint64_t)message->result.iterations);
    report_integer(r, "rv", message->rv);
    report_integer(r, "combined", message->versions);
    if (r->frame.accepted && bits_read(message->payload, 2) == 1)
        report_identity(message->payload, message->tbs, r);
}
