/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dealing the information positions out to the bits of messages. */
#ifndef PHYFEC_POLAR_CHAIN_POSITIONS_H
#define PHYFEC_POLAR_CHAIN_POSITIONS_H

#include "polar_chain/block.h"

/* Positions for k bits out of `ranked`, which has the best first. The first `weak_count` bits for
 * which `weak` is true take the last of the k best in turn, and all others the rest by rising
 * index. `weak` is not read past those. */
uint32_t *polar_deal_positions(arena *a, const uint32_t *ranked, size_t k, const bool *weak,
                               size_t weak_count);

/* Of all the messages, with their CRCs. */
size_t polar_message_bits(const polar_block_spec *spec);

/* The best positions by rising index, one message after another. A CRC follows its payload, or
 * takes its message's best. */
uint32_t *polar_deal_messages(arena *a, const polar_block_spec *spec, const uint32_t *ranked,
                              bool crc_on_best);

#endif
