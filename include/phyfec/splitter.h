/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Messages of any length, split over the blocks of a code.
 *
 * With P payload and N coded bits a block, a message of L bits takes B = ceil(L / P) blocks and is
 * shortened by S = B x P - L bits, which are not sent. Each block takes S / B of them, and the
 * first S mod B one more; with split=last, the last takes all. As S < P <= N, a receiver that has R
 * = B x N - S values finds B = ceil(R / N), and from that S and L: no length need be sent.
 *
 * Only `wifi-ldpc`, `nr-ldpc` and `ldpc` can be shortened; other codes take whole numbers of
 * payloads. */
#ifndef PHYFEC_SPLITTER_H
#define PHYFEC_SPLITTER_H

#include <phyfec/code.h>

PHYFEC_BEGIN_API

#define PHYFEC_MAX_BLOCKS 65536 /* of one message */

typedef struct phyfec_splitter phyfec_splitter;

typedef struct {
    size_t blocks, message_bits, coded_bits;
} phyfec_split;

/* Uses `code`, which must outlive it. Messages get lost, so from now on the code checks block IDs
 * against their neighbours, unless its key `ids` says otherwise. NULL on failure. */
phyfec_splitter *phyfec_splitter_create(phyfec_code *code, phyfec_error *error);

/* The split of a message, from its own length or from the number of values received. */
phyfec_status phyfec_split_message(const phyfec_splitter *splitter, size_t message_bits,
                                   phyfec_split *split, phyfec_error *error);
phyfec_status phyfec_split_received(const phyfec_splitter *splitter, size_t coded_bits,
                                    phyfec_split *split, phyfec_error *error);

/* The same for a message of bytes, whose bits are given one to a byte. Bytes cannot hold exactly
 * one payload of, say, 324 bits: zeros that only pad whole payloads to a whole byte are not sent,
 * and the receiver pads `message_bits` with zeros again. It refuses a length that no bytes could
 * give. */
phyfec_status phyfec_split_bytes(const phyfec_splitter *splitter, const uint8_t *message,
                                 size_t message_bits, phyfec_split *split, phyfec_error *error);
phyfec_status phyfec_split_received_bytes(const phyfec_splitter *splitter, size_t coded_bits,
                                          phyfec_split *split, phyfec_error *error);

/* How many of the message's bits a block carries. The second is for split=even alone. */
size_t phyfec_splitter_block_bits(const phyfec_splitter *splitter, const phyfec_split *split,
                                  size_t block);
size_t phyfec_split_block_bits(const phyfec_split *split, size_t block);

/* Refuses a byte that is not 0 or 1. */
phyfec_status phyfec_splitter_encode(phyfec_splitter *splitter, const phyfec_split *split,
                                     const uint8_t *message, uint8_t *coded, phyfec_error *error);

/* Gives one result a block, and returns the message's: that of the first rejected block, or else of
 * the first, with the most iterations and the least margin and reliability of any. */
phyfec_result phyfec_splitter_decode(phyfec_splitter *splitter, const phyfec_split *split,
                                     phyfec_soft soft, uint8_t *message, phyfec_result *results);

void phyfec_splitter_destroy(phyfec_splitter *splitter);

PHYFEC_END_API
#endif
