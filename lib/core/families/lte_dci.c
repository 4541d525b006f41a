/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"
#include "keys/common_keys.h"
#include "lte/conv_channel.h"
#include "lte/conv_rate_match.h"

static const phyfec_key dci_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, CONV_MAX_PAYLOAD, .example = "27",
     .required = true, .help = "The size of the DCI format, without its 16-bit CRC."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, LTE_CONV_MAX_SENT, .example = "288",
     .required = true, .help = "72 times the aggregation level on the PDCCH."},
    {"rnti", "RNTI", PHYFEC_KEY_INTEGER, 0, 0xffff, .choices = "any", .example = "0xffff",
     .required = true,
     .help = "Masks the CRC. With any, the decoder reports the mask on the most likely word and "
             "has nothing left to check with, so noise too is unchecked; the encoder uses 0."},
    KEY_LIST("1"),
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const int32_t rnti =
        keys_is(keys, "rnti", "any") ? LTE_UNKNOWN : (int32_t)keys_size(keys, "rnti");
    info->payload_bits = keys_size(keys, "payload");
    info->coded_bits = keys_size(keys, "e");
    info->figures = CONV_FIGURES | FIGURE(RNTI);
    lte_channel *channel = lte_dci_create(a, info->payload_bits, info->coded_bits, rnti,
                                          conv_receiver_settings(a, keys));
    if (channel)
        conv_add_details(info, lte_channel_codec(channel));
    return channel;
}

static void encode_found(void *state, const uint8_t *payload, const phyfec_result *result,
                         uint8_t *coded)
{
    lte_channel_encode(state, payload, (uint32_t)result->rnti, coded);
}

const code_family lte_dci_family = {
    .about = {"lte-dci",
              "LTE Downlink Control",
              "TS 36.212 5.3.3.2 to 5.3.3.4: downlink control information, before scrambling.",
              {dci_keys, conv_receiver_keys, frame_keys}},
    .create = create,
    .encode_found = encode_found,
    .encode = lte_family_encode,
    .decode = lte_family_decode,
    .decode_batch = lte_family_decode_batch};
