/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/broadcast.h"

#include "base/bits.h"
#include "base/sizes.h"
#include "radio/proof.h"
#include "radio/sequence.h"
#include "radio/vector.h"

#include <string.h>

#define LEAST_EVIDENCE 20

static size_t frame_bits(const lte_cell *cell) { return cell->extended ? 432 : 480; }

void lte_bch_advance(lte_bch_frames *frames)
{
    memmove(frames->soft[1], frames->soft[0], 3 * sizeof frames->soft[0]);
    memset(frames->soft[0], 0, sizeof frames->soft[0]);
}

/* 6.6.4: it leaves room for the reference signals of four ports. */
void lte_bch_read(lte_bch_frames *frames, lte_demapper *d)
{
    const lte_cell *cell = &d->grid.cell;
    size_t count = 0;
    for (uint8_t symbol = 0; symbol < 4; symbol++)
        for (unsigned k = d->grid.width / 2 - 36; k < d->grid.width / 2 + 36; k++)
            if (!lte_is_pilot(cell, 4, symbol, k))
                d->elements[count++] = (lte_element){LTE_GRID_LEAD + 1, symbol, (uint16_t)k};
    for (unsigned ports = 1; ports <= LTE_MOST_PORTS; ports *= 2)
        if (!cell->ports || cell->ports == ports)
            lte_demap(d, count, ports, frames->soft[0][ports / 2]);
}

static bool parse(lte_mib *mib, unsigned ports, unsigned quarter)
{
    static const unsigned blocks[] = {6, 15, 25, 50, 75, 100}, sixths[] = {1, 3, 6, 12};
    const uint64_t bandwidth = bits_read(mib->payload, 3);
    if (bandwidth >= COUNT_OF(blocks))
        return false;
    mib->cell.blocks = blocks[bandwidth];
    mib->cell.ports = ports;
    mib->cell.long_phich = mib->payload[3];
    mib->cell.phich_sixths = sixths[bits_read(mib->payload + 4, 2)];
    mib->frame_number = 4 * (unsigned)bits_read(mib->payload + 6, 8) + quarter;
    return true;
}

/* With the extended prefix fewer bits are sent, and they are the first of the usual ones. */
void lte_bch_decode(const lte_bch_frames *frames, code_shelf *codes, const lte_cell *cell,
                    unsigned ports, unsigned quarter, lte_mib *mib)
{
    const size_t bits = frame_bits(cell);
    uint8_t c[LTE_BCH_SENT_BITS];
    gold_sequence(cell->id, sizeof c, c);
    *mib = (lte_mib){.result.verdict = PHYFEC_NO_SIGNAL, .cell = *cell};
    for (unsigned q = 0; q <= quarter; q++) {
        const float *soft = frames->soft[quarter - q][ports / 2];
        descramble(c + q * bits, soft, bits, mib->soft + q * bits);
        mib->frames += vector_energy((const cfloat *)soft, bits / 2) > 0;
    }
    if (!mib->frames || !(mib->code = shelf_code(codes, "lte-bch:ports=%u", ports)))
        return;
    phyfec_code_decode(mib->code, phyfec_soft_float32(mib->soft), 1, mib->payload, &mib->result);
    if (mib->result.verdict != PHYFEC_OK)
        return;
    phyfec_code_encode(mib->code, mib->payload, 1, c, NULL);
    mib->evidence = proof_of_word(c, mib->soft, sizeof c, LTE_BCH_PAYLOAD_BITS).evidence;
    /* The earlier frames may decode without this one, which after lost samples is another's. */
    if (proof_of_word(c + quarter * bits, mib->soft + quarter * bits, bits, 0).evidence < 3)
        mib->result.verdict = PHYFEC_NO_SIGNAL;
    if (!parse(mib, ports, quarter))
        mib->result.verdict = PHYFEC_FALSE_DETECTION;
}

bool lte_bch_find(const lte_bch_frames *frames, code_shelf *codes, const lte_cell *cell,
                  lte_mib *mib)
{
    lte_mib trial;
    mib->evidence = LEAST_EVIDENCE;
    for (unsigned ports = 1; ports <= LTE_MOST_PORTS; ports *= 2)
        for (unsigned quarter = 0; quarter < 4; quarter++) {
            lte_bch_decode(frames, codes, cell, ports, quarter, &trial);
            if (trial.result.verdict == PHYFEC_OK && trial.evidence > mib->evidence)
                *mib = trial;
        }
    return mib->evidence > LEAST_EVIDENCE;
}
