/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"
#include "keys/common_keys.h"
#include "nr/short_block.h"
#include "nr/uci.h"

/* One is NULL. */
typedef struct {
    nr_uci *polar;
    nr_short_block *small;
} either_code;

static const phyfec_key uci_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, NR_UCI_MAX_PAYLOAD, .example = "64",
     .required = true,
     .help =
         "Under 12 bits there is no CRC, so frames are unchecked. Up to 19 get a 6-bit CRC and 3 "
         "parity-check bits, and more an 11-bit CRC."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, NR_UCI_MAX_SENT, .example = "256",
     .required = true,
     .help = "In all, and at most 8192 a block. There are two blocks from 1013 bits of payload, or "
             "from 360 when e is 1088 or more."},
    {"qm", "Bits a symbol", PHYFEC_KEY_CHOICE, .choices = "1|2|4|6|8",
     .help = "Needed for a payload of 1 or 2 bits, whose code depends on it. The placeholder y "
             "repeats the bit "
             "before it, and x is 1."},
    KEY_LIST("8"),
    KEY_MIN_RELIABILITY,
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    info->payload_bits = keys_size(keys, "payload");
    info->coded_bits = keys_size(keys, "e");
    info->figures = POLAR_FIGURES;
    either_code *code = ARENA_NEW(a, either_code, 1);
    if (info->payload_bits <= 2 && !keys_given(keys, "qm"))
        arena_refuse(a, "payload=%zu needs qm, as its code depends on the modulation",
                     info->payload_bits);
    if (!arena_ok(a))
        return NULL;
    if (info->payload_bits <= NR_SHORT_MAX_PAYLOAD) {
        code->small =
            nr_short_block_create(a, info->payload_bits, info->coded_bits, keys_size(keys, "qm"),
                                  (float)keys_real(keys, "min_reliability"));
        info_add_detail(info, "CRC bits", "0");
        return code->small ? code : NULL;
    }
    code->polar = nr_uci_create(a, info->payload_bits, info->coded_bits, polar_read_receiver(keys));
    if (!code->polar)
        return NULL;
    info_add_detail(info, "code blocks", "%zu", code->polar->block_count);
    info_add_detail(info, "CRC bits", "%u", phyfec_crc_length(code->polar->crc));
    nr_polar_add_details(info, &code->polar->sizes);
    return code;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const either_code *code = state;
    (void)id;
    if (code->small)
        nr_short_block_encode(code->small, payload, coded);
    else
        nr_uci_encode(code->polar, payload, coded);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const either_code *code = state;
    if (code->polar)
        return nr_uci_decode(code->polar, first->soft, count, first->payload, first->result);
    nr_short_block_decode(code->small, first->soft, first->payload, first->result);
    return 1;
}

static void decode(void *state, const code_frame *frame) { decode_batch(state, frame, 1); }

const code_family nr_uci_family = {
    .about = {"nr-uci",
              "5G Uplink Control",
              "TS 38.212 6.3.1.2 to 6.3.1.5: uplink control information, before scrambling.",
              {uci_keys, frame_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch};
