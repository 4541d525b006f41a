/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"
#include "keys/common_keys.h"
#include "nr/uci.h"

static const phyfec_key uci_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, NR_UCI_MIN_PAYLOAD, NR_UCI_MAX_PAYLOAD,
     .example = "64", .required = true,
     .help = "Up to 19 bits get a 6-bit CRC and 3 parity-check bits, and more an 11-bit CRC. Under "
             "12 bits the standard uses other codes."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, NR_UCI_MAX_SENT, .example = "256",
     .required = true,
     .help = "In all, and at most 8192 a block. There are two blocks from 1013 bits of payload, or "
             "from 360 when e is 1088 or more."},
    KEY_LIST("8"),
    KEY_MIN_RELIABILITY,
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    info->payload_bits = keys_size(keys, "payload");
    info->coded_bits = keys_size(keys, "e");
    info->figures = POLAR_FIGURES;
    nr_uci *uci = nr_uci_create(a, info->payload_bits, info->coded_bits, polar_read_receiver(keys));
    if (!uci)
        return NULL;
    info_add_detail(info, "code blocks", "%zu", uci->block_count);
    info_add_detail(info, "CRC bits", "%u", phyfec_crc_length(uci->crc));
    nr_polar_add_details(info, &uci->sizes);
    return uci;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    nr_uci_encode(state, payload, coded);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    return nr_uci_decode(state, first->soft, count, first->payload, first->result);
}

static void decode(void *state, const code_frame *frame) { decode_batch(state, frame, 1); }

const code_family nr_uci_family = {
    .about =
        {"nr-uci",
         "5G Uplink Control",
         "TS 38.212 6.3.1.2 to 6.3.1.5: polar-coded uplink control information, before scrambling.",
         {uci_keys, frame_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch};
