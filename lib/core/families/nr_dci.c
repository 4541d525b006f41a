/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"
#include "keys/common_keys.h"
#include "nr/dci.h"

static const phyfec_key dci_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, NR_DCI_MAX_PAYLOAD, .example = "39",
     .required = true,
     .help = "The size of the DCI format, without its 24-bit CRC. Fewer than 12 bits are padded "
             "with zeros."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, NR_POLAR_MAX_SENT, .example = "432",
     .required = true, .help = "108 times the aggregation level on the PDCCH."},
    {"rnti", "RNTI", PHYFEC_KEY_INTEGER, 0, 0xffff, .choices = "any", .example = "0xffff",
     .required = true,
     .help = "Masks the CRC's last 16 bits. With any, the decoder reports the mask and has only 8 "
             "bits left to check with, so a frame that passes is unchecked; the encoder uses 0."},
    KEY_LIST("8"),
    KEY_MIN_RELIABILITY,
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    info->payload_bits = keys_size(keys, "payload");
    info->coded_bits = keys_size(keys, "e");
    info->figures = POLAR_FIGURES | FIGURE(RNTI);
    const nr_polar_sizes sizes = nr_dci_sizes(info->payload_bits, info->coded_bits);
    nr_polar_add_details(info, &sizes);
    return nr_dci_create(a, info->payload_bits, info->coded_bits,
                         keys_is(keys, "rnti", "any") ? RNTI_ANY : RNTI_KNOWN,
                         (uint16_t)keys_size(keys, "rnti"), polar_read_receiver(keys));
}

static void encode_found(void *state, const uint8_t *payload, const phyfec_result *result,
                         uint8_t *coded)
{
    polar_block_encode_masked(state, payload, (uint32_t)result->rnti, coded);
}

const code_family nr_dci_family = {
    .about = {"nr-dci",
              "5G Downlink Control",
              "TS 38.212 7.3.2 to 7.3.4: downlink control information, before scrambling.",
              {dci_keys, frame_keys}},
    .create = create,
    .encode_found = encode_found,
    .encode = polar_family_encode,
    .decode = polar_family_decode,
    .decode_batch = polar_family_decode_batch};
