/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dealing the information positions out to the bits of messages. */
#ifndef PHYFEC_POLAR_CHAIN_POSITIONS_H
#define PHYFEC_POLAR_CHAIN_POSITIONS_H

#include "polar_chain/block.h"

/* Zeros give the best positions by rising index, one message after another. */
typedef struct {
    /* The first `weak_count` bits for which `weak` is true take the last of the best positions in
     * turn. `weak` is not read past those. */
    const bool *weak;
    size_t weak_count;
    bool by_rank;     /* the other bits take the best first */
    bool crc_on_best; /* a CRC takes its message's best, and does not follow its payload */
} polar_dealing;

/* Positions for k bits out of `ranked`, which has the best first. It knows of no CRC. */
uint32_t *polar_deal_positions(arena *a, const uint32_t *ranked, size_t k, polar_dealing how);

/* Of all the messages, with their CRCs. */
size_t polar_message_bits(const polar_block_spec *spec);

uint32_t *polar_deal_messages(arena *a, const polar_block_spec *spec, const uint32_t *ranked,
                              polar_dealing how);

#endif
