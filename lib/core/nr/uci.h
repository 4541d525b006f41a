/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 6.3.1.2 to 6.3.1.5: uplink control information of 12 bits or more. */
#ifndef PHYFEC_NR_UCI_H
#define PHYFEC_NR_UCI_H

#include "nr/polar_coding.h"

#define NR_UCI_MAX_PAYLOAD 1706
#define NR_UCI_MAX_SENT (2 * NR_POLAR_MAX_SENT + 1)

typedef struct {
    size_t payload_bits, e;
    size_t block_count, filler_bits;
    phyfec_crc crc;
    nr_polar_sizes sizes; /* of each block */
    polar_block *blocks[2];
} nr_uci;

nr_uci *nr_uci_create(arena *a, size_t payload_bits, size_t e, polar_receiver receiver);

void nr_uci_encode(nr_uci *uci, const uint8_t *payload, uint8_t *sent);

/* As polar_block_decode. Of two blocks the result has the first rejection, the higher rank and the
 * lower reliability. */
size_t nr_uci_decode(nr_uci *uci, phyfec_soft received, size_t count, uint8_t *payload,
                     phyfec_result *results);

#endif
