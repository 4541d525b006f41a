/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/nr/broadcast.h"

#include "base/bits.h"
#include "radio/proof.h"
#include "radio/sequence.h"

#define LEAST_EVIDENCE 20

/* TS 38.212 7.1.1 adds the last eight bits. */
static void report_fields(const uint8_t *payload, report *r)
{
    const uint8_t *bits = payload + 1, *added = payload + 24;
    report_integer(r, "frame_number", 16 * bits_take(&bits, 6) + bits_read(added, 4));
    report_integer(r, "half_frame", added[4]);
    report_integer(r, "common_spacing_khz", bits_take(&bits, 1) ? 30 : 15);
    report_integer(r, "subcarrier_offset", 16U * added[5] + bits_take(&bits, 4));
    report_integer(r, "dmrs_position", 2 + bits_take(&bits, 1));
    report_integer(r, "coreset_zero", bits_take(&bits, 4));
    report_integer(r, "search_space_zero", bits_take(&bits, 4));
    report_flag(r, "barred", !bits_take(&bits, 1));
    report_flag(r, "reselection_allowed", !bits_take(&bits, 1));
}

static phyfec_result decode(phyfec_code *code, const nr_block *b, unsigned index, nr_mib *mib)
{
    uint8_t c[8 * NR_BCH_SENT_BITS];
    phyfec_result result;
    gold_sequence(b->cell, (index + 1) * NR_BCH_SENT_BITS, c);
    descramble(c + index * NR_BCH_SENT_BITS, b->soft, NR_BCH_SENT_BITS, mib->soft);
    phyfec_code_decode(code, phyfec_soft_float32(mib->soft), 1, mib->payload, &result);
    if (result.verdict == PHYFEC_OK &&
        proof_of(code, mib->payload, mib->soft).evidence < LEAST_EVIDENCE)
        result.verdict = PHYFEC_AMBIGUOUS;
    return result;
}

/* Where a half frame has four blocks at most, the index's top bit is the half frame instead. The
 * code is the same for four and for eight. */
bool nr_bch_report(code_shelf *codes, const nr_block *b, nr_mib *mib, report *r)
{
    phyfec_code *code = shelf_code(codes, "nr-bch:cell=%u,lmax=8", b->cell);
    if (!code)
        return false;
    unsigned index = b->index;
    phyfec_result result = decode(code, b, index, mib);
    if (result.verdict != PHYFEC_OK && index >= 4) {
        nr_mib other;
        const phyfec_result second = decode(code, b, index - 4, &other);
        if (second.verdict == PHYFEC_OK) {
            index -= 4;
            result = second;
            *mib = other;
        }
    }
    report_integer(r, "cell", b->cell);
    report_integer(r, "block_index", index);
    report_decoded(r, code, mib->soft, mib->payload, &result);
    if (r->frame.accepted && !mib->payload[0])
        report_fields(mib->payload, r);
    return true;
}
