/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/polar_rate_match.h"
#include "stages/matchers/kind.h"

static const phyfec_key matcher_keys[] = {
    {"k", "Encoder input (bits)", PHYFEC_KEY_INTEGER, 1, 1023, .example = "56", .required = true,
     .help = "Payload and CRC, without parity-check bits. With e it fixes the codeword's length."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, NR_POLAR_MAX_SENT, .example = "864",
     .required = true,
     .help = "Below the codeword's length, it is punctured up to a rate k/e of 7/16 and shortened "
             "above; the encoder must freeze the positions that the standard then names."},
    {"link", "Link", PHYFEC_KEY_CHOICE, .choices = "downlink|uplink", .fallback = "downlink",
     .help = "Codewords have up to 512 bits on the downlink. The uplink has up to 1024, and adds "
             "the triangular channel interleaver."},
    {0}};

static rate_map *create(arena *a, const key_values *keys)
{
    const size_t k = keys_size(keys, "k"), e = keys_size(keys, "e");
    const nr_polar_sizes sizes = nr_polar_size((nr_link)keys_choice(keys, "link"), k, e);
    if (e < k)
        arena_refuse(a, "e=%zu is less than k=%zu", e, k);
    else if (k > sizes.n)
        arena_refuse(a, "k=%zu does not fit in the %zu bits of link=downlink", k, sizes.n);
    return arena_ok(a) ? nr_polar_rate_map(a, &sizes) : NULL;
}

const matcher_kind nr_polar_matcher = {
    {"nr-polar",
     "5G Polar",
     "TS 38.212 5.4.1: sub-block interleaving, then repetition, puncturing or shortening, and on "
     "the uplink the channel interleaver.",
     {matcher_keys}},
    create};
