/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/uci.h"

#include "base/sizes.h"

/* 6.3.1.2.1, 5.2.1 and 6.3.1.4.1. */
static void segment(nr_uci *uci)
{
    const size_t payload = uci->payload_bits;
    uci->block_count = (payload >= 360 && uci->e >= 1088) || payload >= 1013 ? 2 : 1;
    uci->filler_bits = payload % uci->block_count;
    uci->crc = payload <= 19 ? PHYFEC_CRC_6 : PHYFEC_CRC_11;
    const size_t k = ceil_div(payload, uci->block_count) + phyfec_crc_length(uci->crc);
    uci->sizes = nr_polar_size(NR_UPLINK, k, uci->e / uci->block_count);
}

static bool check_sizes(arena *a, const nr_uci *uci)
{
    const bool parity = uci->crc == PHYFEC_CRC_6;
    const size_t least = uci->block_count * (uci->sizes.k + (parity ? NR_PARITY_CHECK_BITS : 0));
    if (uci->e < least)
        return arena_refuse(a, "e=%zu is less than the %zu bits of payload=%zu with its %s", uci->e,
                            least, uci->payload_bits,
                            parity                  ? "6-bit CRC and 3 parity-check bits"
                            : uci->block_count == 1 ? "11-bit CRC"
                                                    : "two blocks' 11-bit CRCs");
    return uci->sizes.e <= NR_POLAR_MAX_SENT ||
           arena_refuse(a, "e=%zu is more than %d bits a block, and payload=%zu makes only one",
                        uci->e, NR_POLAR_MAX_SENT, uci->payload_bits);
}

nr_uci *nr_uci_create(arena *a, size_t payload_bits, size_t e, polar_receiver receiver)
{
    nr_uci *uci = ARENA_NEW(a, nr_uci, 1);
    if (!uci)
        return NULL;
    *uci = (nr_uci){.payload_bits = payload_bits, .e = e};
    segment(uci);
    if (!check_sizes(a, uci))
        return NULL;
    polar_block_spec spec = {
        .messages = {{payload_bits / uci->block_count, crc_named(uci->crc), 0}},
        .receiver = receiver};
    uci->blocks[0] = nr_polar_block_create(a, &uci->sizes, uci->filler_bits, spec);
    spec.messages[0].payload_bits += uci->filler_bits;
    uci->blocks[1] =
        uci->filler_bits ? nr_polar_block_create(a, &uci->sizes, 0, spec) : uci->blocks[0];
    return arena_ok(a) ? uci : NULL;
}

void nr_uci_encode(nr_uci *uci, const uint8_t *payload, uint8_t *sent)
{
    sent[uci->e - 1] = 0; /* 6.3.1.5: the bit that two equal blocks leave of an odd total */
    for (size_t r = 0; r < uci->block_count; r++)
        polar_block_encode(uci->blocks[r], payload + r * (uci->payload_bits / 2),
                           sent + r * uci->sizes.e);
}

size_t nr_uci_decode(nr_uci *uci, phyfec_soft received, size_t count, uint8_t *payload,
                     phyfec_result *results)
{
    if (uci->block_count == 1)
        return polar_block_decode(uci->blocks[0], received, count, payload, results);
    phyfec_result second = {0};
    polar_block_decode(uci->blocks[0], received, 1, payload, results);
    polar_block_decode(uci->blocks[1], phyfec_soft_skip(received, uci->sizes.e), 1,
                       payload + uci->payload_bits / 2, &second);
    if (phyfec_verdict_accepted(results->verdict))
        results->verdict = second.verdict;
    if (second.rank > results->rank)
        results->rank = second.rank;
    if (second.reliability < results->reliability)
        results->reliability = second.reliability;
    return 1;
}
