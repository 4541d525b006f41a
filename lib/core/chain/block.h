/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One message through a polar code: its CRC, its bits dealt to any positions, the codeword and a
 * rate map; and the way back. A chain only has to say where everything goes. */
#ifndef PHYFEC_CHAIN_BLOCK_H
#define PHYFEC_CHAIN_BLOCK_H

#include "base/rate_map.h"

#include <phyfec/crc.h>
#include <phyfec/result.h>

typedef struct {
    size_t list;
    float min_reliability;
} polar_receiver;

static inline void polar_doubt_poor_fit(phyfec_result *result, float least)
{
    if (phyfec_verdict_accepted(result->verdict) && least > 0 && result->reliability < least)
        result->verdict = PHYFEC_AMBIGUOUS;
}

/* An RNTI masks the last 16 bits of the CRC. With any, a frame that passes the others is
 * `unchecked`. With either kind, results report the mask found. */
typedef enum { RNTI_NONE, RNTI_KNOWN, RNTI_ANY } rnti_kind;

/* Members that a chain does not need stay at zero. The arrays are not kept. */
typedef struct {
    size_t n;
    size_t payload_bits;
    size_t padding_bits; /* zeros after the payload that the CRC covers; they have no positions */
    phyfec_crc crc;
    uint32_t crc_offset; /* added to every CRC */
    rnti_kind rnti_kind;
    uint16_t rnti;
    const uint32_t *positions; /* in u, of each bit of the payload and then of the CRC */
    const uint32_t *parity_positions;
    size_t parity_count;
    const bool *taken_as_zero; /* for each payload bit, whether the decoder freezes it; or NULL */
    const rate_map *map;       /* or NULL to send the codeword as it is */
    polar_receiver receiver;
} polar_block_spec;

typedef struct polar_block polar_block;

polar_block *polar_block_create(arena *a, const polar_block_spec *spec);

void polar_block_encode(polar_block *block, const uint8_t *payload, uint8_t *sent);

/* Decodes the first of `count` frames that lie end to end, and more if that is quicker. Returns
 * how many. Sets each result's verdict, rank, reliability and RNTI. */
size_t polar_block_decode(polar_block *block, phyfec_soft received, size_t count, uint8_t *payload,
                          phyfec_result *results);

/* Positions for k bits out of `ranked`, which has the best first. The first `weak_count` bits for
 * which `weak` is true take the last of the k best in turn, and all others the rest by rising
 * index. `weak` is not read past those. */
uint32_t *polar_deal_positions(arena *a, const uint32_t *ranked, size_t k, const bool *weak,
                               size_t weak_count);

#endif
