/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"
#include "polar/construction.h"
#include "stages/matchers/kind.h"

static const phyfec_key size_keys[] = {
    {"n", "Codeword bits", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .example = "128",
     .required = true, .help = "Any length."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, CONGRUENTIAL_MAX_SENT, .example = "120",
     .required = true, .help = "Fewer than n punctures the codeword, and more repeats it."},
    {0}};

static rate_map *create(arena *a, const key_values *keys)
{
    return congruential_rate_map(a, keys_size(keys, "n"), keys_size(keys, "e"),
                                 congruential_read(keys));
}

const matcher_kind congruential_matcher = {
    {"congruential",
     "Congruential Polar",
     "The pseudo-random interleaver and circular buffer of polar-broadcast, without its bit "
     "reversal, for any polar code.",
     {size_keys, congruential_keys}},
    create};
