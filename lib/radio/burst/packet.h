/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Between a message of any length and the blocks of one code. A CRC-32C over the header and the
 * message follows the message, so that even a code with no check of its own passes nothing wrong.
 */
#ifndef PHYFEC_RADIO_BURST_PACKET_H
#define PHYFEC_RADIO_BURST_PACKET_H

#include "radio/burst/header.h"

#include <phyfec/burst.h>

typedef struct packet_coder packet_coder;

/* NULL on failure. One made `to_decode` has shown that it can decode its own output. */
packet_coder *packet_coder_create(const char *description, bool to_decode, phyfec_error *error);
void packet_coder_destroy(packet_coder *coder);

/* Depends on what the encoder does, not on how the code is described or decoded. */
unsigned packet_fingerprint(const packet_coder *coder);

/* The data groups that a message needs. */
size_t packet_groups(const packet_coder *coder, size_t bytes, unsigned bits_per_symbol);

/* Fills the header's groups with coded bits and then zeros. False when memory runs out. */
bool packet_encode(packet_coder *coder, const burst_header *header, const uint8_t *message,
                   uint8_t *coded);

/* Fills in the fields of a decoded burst, which live until the next call. False if the header's
 * sizes are not this code's, or when memory runs out. */
bool packet_decode(packet_coder *coder, const burst_header *header, const float *soft,
                   phyfec_burst *burst);

#endif
