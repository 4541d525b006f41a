/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/conv.h"
#include "keys/common_keys.h"
#include "keys/crc_key.h"

static const phyfec_key tbcc_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, CONV_MAX_PAYLOAD, .example = "40",
     .required = true,
     .help = "With the CRC, at least as many bits as the register holds: 6 for the default code."},
    {KEY_POLYS, .fallback = "133+171+165", .help = POLYS_HELP "The default is LTE's."},
    {"feedback", "Feedback (octal)", PHYFEC_KEY_OCTAL, 1, 0777,
     .help = "Makes the encoder recursive. An output whose polynomial is the same is systematic."},
    {KEY_CRC, .fallback = "none",
     .help = CRC_HELP
     "It follows the payload. Without one, frames are unchecked and a list gains nothing."},
    KEY_LIST("1"),
    {0}};

bool tbcc_read_settings(arena *a, const key_values *keys, conv_settings *settings)
{
    *settings = conv_receiver_settings(a, keys);
    settings->polynomials.feedback = (unsigned)keys_size(keys, "feedback");
    return conv_read_code(a, keys, settings);
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    conv_settings settings;
    return tbcc_read_settings(a, keys, &settings) ? conv_coder_create(a, &settings, "", info)
                                                  : NULL;
}

const code_family tbcc_family = {.about = {"tbcc",
                                           "Tail-Biting Convolutional",
                                           "A convolutional code that sends no tail, with an "
                                           "optional CRC and list Viterbi decoding. A "
                                           "step's outputs are sent together.",
                                           {tbcc_keys, conv_receiver_keys, frame_keys}},
                                 .create = create,
                                 CONV_FUNCTIONS};
