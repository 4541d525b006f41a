/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 5.3.1 and 5.3.3: the broadcast channel and downlink control information. They are one
 * chain, and differ in their sizes and in what masks the CRC. */
#ifndef PHYFEC_LTE_CONV_CHANNEL_H
#define PHYFEC_LTE_CONV_CHANNEL_H

#include "conv/codec.h"

#include <phyfec/soft.h>

#define LTE_BCH_PAYLOAD_BITS 24
#define LTE_BCH_SENT_BITS 1920
#define LTE_UNKNOWN (-1) /* for the ports or the RNTI; an encoder then leaves the CRC unmasked */

typedef struct lte_channel lte_channel;

/* `receiver` gives the list, the starts and the least reliability. */
lte_channel *lte_bch_create(arena *a, int ports, conv_settings receiver);
lte_channel *lte_dci_create(arena *a, size_t payload_bits, size_t e, int32_t rnti,
                            conv_settings receiver);

const conv_codec *lte_channel_codec(const lte_channel *channel);

/* `mask` is as for conv_codec_encode. */
void lte_channel_encode(lte_channel *channel, const uint8_t *payload, uint32_t mask, uint8_t *sent);

/* One frame, or the codec's batch. Reports the ports or the RNTI too. */
void lte_channel_decode(lte_channel *channel, phyfec_soft received, size_t frames, uint8_t *payload,
                        phyfec_result *results);

#endif
