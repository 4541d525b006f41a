/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/trellis.h"
#include "lte/conv_rate_match.h"
#include "stages/matchers/kind.h"

static const phyfec_key matcher_keys[] = {
    {"k", "Encoder input (bits)", PHYFEC_KEY_INTEGER, 1, CONV_MAX_PAYLOAD, .example = "40",
     .required = true, .help = "Payload and CRC. The codeword has three times as many bits."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, LTE_CONV_MAX_SENT, .example = "144",
     .required = true, .help = "Fewer than 3k punctures the codeword, and more repeats it."},
    {0}};

static rate_map *create(arena *a, const key_values *keys)
{
    return lte_conv_rate_map(a, keys_size(keys, "k"), keys_size(keys, "e"));
}

const matcher_kind lte_conv_matcher = {
    {"lte-conv",
     "LTE Convolutional",
     "TS 36.212 5.1.4.2: sub-block interleaving and the circular buffer. The codeword has a "
     "step's three outputs together, as tbcc sends them.",
     {matcher_keys}},
    create};
