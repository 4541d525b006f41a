/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"
#include "keys/common_keys.h"
#include "lte/conv_channel.h"

static const phyfec_key bch_keys[] = {
    {"ports", "Antenna ports", PHYFEC_KEY_CHOICE, .choices = "1|2|4|any", .example = "2",
     .required = true,
     .help = "Chooses the CRC's mask. With any, the decoder tries all three and reports the one "
             "found, at three times the false alarms; the encoder sends for one port."},
    KEY_LIST("8"),
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const int ports = keys_is(keys, "ports", "any") ? LTE_UNKNOWN : (int)keys_size(keys, "ports");
    lte_channel *channel = lte_bch_create(a, ports, conv_receiver_settings(a, keys));
    if (!channel)
        return NULL;
    info->payload_bits = LTE_BCH_PAYLOAD_BITS;
    info->coded_bits = LTE_BCH_SENT_BITS;
    info->figures = CONV_FIGURES | FIGURE(PORTS);
    conv_add_details(info, lte_channel_codec(channel));
    return channel;
}

const code_family lte_bch_family = {
    .about = {"lte-bch",
              "LTE Broadcast Channel",
              "TS 36.212 5.3.1: the 24 bits of a master information block in 1920, before "
              "scrambling. Give "
              "zeros for any of the four 10 ms frames that was not received.",
              {bch_keys, conv_receiver_keys, frame_keys}},
    .create = create,
    .encode = lte_family_encode,
    .decode = lte_family_decode,
    .decode_batch = lte_family_decode_batch};
