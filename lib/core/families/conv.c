/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"

#include "keys/common_keys.h"
#include "keys/crc_key.h"

static const phyfec_key conv_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, CONV_MAX_PAYLOAD, .example = "1024",
     .required = true, .help = "The CRC follows it, and then zeros that empty the register."},
    {KEY_POLYS, .fallback = "133+171",
     .help = POLYS_HELP "The default is gr-fec's and Wi-Fi's; CCSDS has 171+-133."},
    {"puncture", "Puncturing", PHYFEC_KEY_TEXT,
     .help = "A 1 for each output that is sent and a 0 for one that is not, in order and repeated: "
             "1110 gives rate 2/3, and 111001 rate 3/4."},
    {KEY_CRC, .fallback = "none",
     .help = CRC_HELP "Without one, frames are unchecked and a list gains nothing."},
    KEY_LIST("1"),
    KEY_MIN_RELIABILITY,
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    conv_settings settings = {.polynomials.terminated = true,
                              .mask_count = 1,
                              .list = keys_size(keys, "list"),
                              .min_reliability = (float)keys_real(keys, "min_reliability")};
    return conv_read_code(a, keys, &settings)
               ? conv_coder_create(a, &settings, keys_text(keys, "puncture"), info)
               : NULL;
}

const code_family conv_family = {
    .about = {"conv",
              "Convolutional",
              "A convolutional code that starts and ends in state 0, with optional puncturing, CRC "
              "and list Viterbi decoding. A step's outputs are sent together.",
              {conv_keys, frame_keys}},
    .create = create,
    CONV_FUNCTIONS};
