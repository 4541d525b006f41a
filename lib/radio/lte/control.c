/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/control.h"

#include "radio/proof.h"

#include <string.h>

#define PAGING_RNTI 0xfffe
#define SURE_EVIDENCE 26 /* a cell offers some 2^24 tries in an hour */
#define SURE_LLR 10
#define LEAST_EVIDENCE 4

static unsigned subframe_of(unsigned slot) { return lte_grid_slot_number(slot) / 2; }

/* TS 36.212 5.3.4: the word for format f has zeros at every third place from f - 1. Gives the LLR
 * of each against the best. */
static void read_format(lte_demapper *d, unsigned slot, float *fits)
{
    const lte_cell *cell = &d->grid.cell;
    float soft[32];
    lte_format_elements(cell, slot, d->elements);
    lte_demap_scrambled(d, 16, 512 * (subframe_of(slot) + 1) * (2 * cell->id + 1) + cell->id, soft);
    fits[0] = fits[1] = fits[2] = 0;
    for (size_t i = 0; i < 32; i++)
        fits[i % 3] -= soft[i];
    const float best = fmaxf(fmaxf(fits[0], fits[1]), fits[2]);
    for (size_t i = 0; i < 3; i++)
        fits[i] -= best;
}

/* A message of this size repeats itself, and most candidates that do not are spared the decoder. */
static bool repeats(const float *soft, size_t count, size_t payload_bits)
{
    float sum = 0, energy = 0;
    for (size_t lag = 3 * (payload_bits + 16), period = lag; lag < count; lag += period)
        for (size_t i = lag; i < count; i++) {
            const float product = soft[i] * soft[i - lag];
            sum += product;
            energy += product * product;
        }
    return sum > sqrtf(energy);
}

static phyfec_code *code_for(code_shelf *codes, size_t bits, unsigned level, unsigned rnti)
{
    return shelf_code(codes, "lte-dci:payload=%zu,e=%u,rnti=0x%x,list=8", bits,
                      LTE_CCE_BITS * level, rnti);
}

/* Paging's mask is one bit from ours, so its messages lie high on the list. So may other users'. */
static bool beats_rivals(code_shelf *codes, const lte_dci *dci, size_t bits, proof own)
{
    phyfec_code *paging = code_for(codes, bits, dci->place.level, PAGING_RNTI);
    return paging && dci->result.rank == 0 &&
           (own.sum - proof_of(paging, dci->payload, dci->soft).sum) * own.llr > SURE_LLR;
}

static bool decode(const lte_cell *cell, code_shelf *codes, const float *soft, lte_dci *dci)
{
    const size_t bits = lte_dci_bits(cell, dci->place.format);
    memcpy(dci->soft, soft, LTE_CCE_BITS * sizeof *soft * dci->place.level);
    if (!(dci->code = code_for(codes, bits, dci->place.level, LTE_SI_RNTI)))
        return false;
    phyfec_code_decode(dci->code, phyfec_soft_float32(soft), 1, dci->payload, &dci->result);
    if (dci->result.verdict != PHYFEC_OK)
        return false;
    const proof own = proof_of(dci->code, dci->payload, soft);
    const bool valid = lte_grant_read(cell, dci->place.format, dci->payload, &dci->grant);
    dci->evidence = own.evidence;
    if (!valid || own.evidence < SURE_EVIDENCE || !beats_rivals(codes, dci, bits, own))
        dci->result.verdict = PHYFEC_AMBIGUOUS;
    return valid && own.evidence >= LEAST_EVIDENCE;
}

static size_t read_region(lte_demapper *d, unsigned slot, lte_dci_place at, float *soft)
{
    const lte_cell *cell = &d->grid.cell;
    const size_t cces = lte_common_elements(cell, slot, at.symbols, at.factor, d->elements);
    lte_demap_scrambled(d, cces * LTE_CCE_BITS / 2, 512 * subframe_of(slot) + cell->id, soft);
    return cces;
}

static void search_region(lte_demapper *d, code_shelf *codes, unsigned slot, lte_dci_place at,
                          lte_dci *best)
{
    const lte_cell *cell = &d->grid.cell;
    float soft[LTE_COMMON_CCES * LTE_CCE_BITS];
    const size_t cces = read_region(d, slot, at, soft);
    lte_dci trial;
    for (at.format = 0; at.format < LTE_FORMATS; at.format++)
        for (at.level = 4; at.level <= 8; at.level *= 2)
            for (at.cce = 0; at.cce + at.level <= cces; at.cce += at.level) {
                const float *own = soft + at.cce * LTE_CCE_BITS;
                trial.place = at;
                if (repeats(own, at.level * LTE_CCE_BITS, lte_dci_bits(cell, at.format)) &&
                    decode(cell, codes, own, &trial) && trial.evidence > best->evidence)
                    *best = trial;
            }
}

/* TS 36.211 table 6.7-1. */
static bool is_allowed(const lte_cell *cell, unsigned slot, unsigned symbols)
{
    if (lte_may_be_special(cell, slot))
        return symbols == 2 || (symbols == 1 && !cell->long_phich);
    return symbols >= 3 || !cell->long_phich;
}

/* TS 36.211 table 6.9-1, over all of TDD's configurations. */
static bool may_have_factor(const lte_cell *cell, unsigned slot, unsigned factor)
{
    static const uint8_t factors[10] = {7, 3, 0, 3, 3, 7, 3, 1, 2, 3};
    return cell->tdd ? factors[subframe_of(slot)] >> factor & 1 : factor == 1;
}

bool lte_dci_find(lte_demapper *d, code_shelf *codes, unsigned slot, lte_dci_place usual,
                  lte_dci *dci)
{
    const lte_cell *cell = &d->grid.cell;
    float fits[3];
    read_format(d, slot, fits);
    dci->evidence = 0;
    for (unsigned format = 0; format < 3; format++) {
        lte_dci_place at = {.symbols = format + 1 + (cell->blocks <= 10)};
        usual.symbols = fits[format] == 0 ? at.symbols : usual.symbols;
        if (!is_allowed(cell, slot, at.symbols) || fits[format] < -3)
            continue;
        for (at.factor = 0; at.factor < 3; at.factor++)
            if (may_have_factor(cell, slot, at.factor))
                search_region(d, codes, slot, at, dci);
    }
    if (dci->evidence > 0)
        return true;
    float soft[LTE_COMMON_CCES * LTE_CCE_BITS];
    *dci = (lte_dci){.place = usual};
    return usual.level && usual.cce + usual.level <= read_region(d, slot, usual, soft) &&
           decode(cell, codes, soft + usual.cce * LTE_CCE_BITS, dci);
}
