/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The `polar-broadcast` family: a message's reserved bits take the worst information positions. */
#include "base/bits.h"
#include "families/shared/polar.h"
#include "keys/common_keys.h"
#include "keys/ranges.h"
#include "polar/construction.h"

#include <math.h>

static const phyfec_key code_keys[] = {
    {"n", "Codeword bits", PHYFEC_KEY_INTEGER, POLAR_MIN_LENGTH, POLAR_MAX_LENGTH,
     .fallback = "128", .help = "A power of two."},
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .fallback = "24",
     .help = "Reserved bits included."},
    {"reserved", "Reserved bits", PHYFEC_KEY_TEXT, .fallback = "14-23", .list = true,
     .help = "Places in the payload, from 0: ranges and single bits, as in 3+14-23, or none. They "
             "take the least reliable information positions."},
    {"threshold", "Error threshold", PHYFEC_KEY_REAL, 0, 1, .fallback = "0",
     .help = "Only positions whose error probability at the design point is at least this are set "
             "aside; reserved bits left over go with the others. 0 sets one aside for each, and 1 "
             "none. For ga and bec."},
    {KEY_CRC, .fallback = "16", .help = CRC_HELP "It covers the reserved bits too."},
    {"mask", "CRC mask", PHYFEC_KEY_INTEGER, 0, UINT32_MAX, .fallback = "0",
     .help = "XORed on the CRC, to signal antenna ports or an RNTI. Only that mask is accepted."},
    {"placing", "Placing", PHYFEC_KEY_CHOICE, .choices = "index|rank", .fallback = "index",
     .help = "The bits that are not reserved take their positions by rising index, or the best "
             "first."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, CONGRUENTIAL_MAX_SENT, .fallback = "120",
     .help = "Fewer than n punctures the codeword, and more repeats it."},
    {"construction", "Construction", PHYFEC_KEY_CHOICE, .choices = POLAR_CONSTRUCTION_NAMES,
     .fallback = "ga",
     .help = "How positions are ranked: by 5G's table, by error probability under the Gaussian "
             "approximation, or by Bhattacharyya parameter and capacity on an erasure channel."},
    {"design", "Design point", PHYFEC_KEY_REAL, -40, 40, .fallback = "-2.5",
     .help = "Es/N0 in dB for ga. For bec an erasure probability, by default 0.57."},
    {0}};

static const phyfec_key receiver_keys[] = {
    KEY_LIST("16"),
    {"reserved_known", "Reserved bits are zero", PHYFEC_KEY_INTEGER, 0, 1, .fallback = "0",
     .receiver = true,
     .help = "1 freezes the reserved bits at zero, which corrects more. A frame sent with any of "
             "them set then fails."},
    KEY_MIN_RELIABILITY,
    {0}};

/* The default for bec is the Bhattacharyya parameter of the default for ga. */
static double read_design(const key_values *keys)
{
    const bool own_default = keys_is(keys, "construction", "bec") && !keys_given(keys, "design");
    return own_default ? 0.57 : keys_real(keys, "design");
}

/* A flag for each payload bit. */
static const bool *read_reserved(arena *a, const key_values *keys, size_t *count)
{
    const size_t payload_bits = keys_size(keys, "payload"), ranges = keys_count(keys, "reserved");
    bool *reserved = ARENA_NEW(a, bool, payload_bits);
    if (!reserved || (ranges == 1 && keys_is(keys, "reserved", "none")))
        return reserved;
    for (size_t i = 0; i < ranges; i++)
        if (!ranges_mark(a, "reserved", keys_text_at(keys, "reserved", i), "payload", payload_bits,
                         reserved, count))
            return NULL;
    return reserved;
}

/* Of successive cancellation on a position of this polar_quality, with the earlier bits right. */
static double error_probability(polar_construction construction, double quality)
{
    return construction == POLAR_GA ? erfc(sqrt(quality) / 2) / 2 : 0.5 / (1 + exp(quality));
}

/* How many of the k best positions, from the worst up and at most `most`, reach the threshold. */
static size_t count_weak(arena *a, const key_values *keys, const uint32_t *ranked, size_t k,
                         size_t most)
{
    const polar_construction construction = (polar_construction)keys_choice(keys, "construction");
    const double threshold = keys_real(keys, "threshold");
    if (threshold == 0 || threshold == 1)
        return threshold == 0 ? most : 0;
    if (construction == POLAR_NR)
        arena_refuse(a, "threshold=%g needs construction=ga or bec, as nr is only an order",
                     threshold);
    const double *quality = polar_quality(a, keys_size(keys, "n"), construction, read_design(keys));
    size_t count = 0;
    while (quality && count < most &&
           error_probability(construction, quality[ranked[k - 1 - count]]) >= threshold)
        count++;
    return count;
}

static bool check_fit(arena *a, const key_values *keys, const char *name, size_t k)
{
    const size_t payload_bits = keys_size(keys, "payload");
    return k <= keys_size(keys, name) ||
           arena_refuse(a, "payload=%zu and %zu bits of crc do not fit in %s=%zu", payload_bits,
                        k - payload_bits, name, keys_size(keys, name));
}

/* x = u B_N F^(n) is the engine's codeword in bit-reversed order, so the map takes that on. */
static const rate_map *make_map(arena *a, const key_values *keys, size_t n)
{
    rate_map *map = congruential_rate_map(a, n, keys_size(keys, "e"), congruential_read(keys));
    for (size_t i = 0; map && i < map->sent_bits; i++)
        map->source[i] = bits_reverse(map->source[i], (unsigned)__builtin_ctzl(n));
    return map;
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    polar_block_spec spec = {.n = keys_size(keys, "n"),
                             .messages = {{keys_size(keys, "payload"), keys_crc(a, keys, 0), 0}},
                             .crc_offset = (uint32_t)keys_real(keys, "mask"),
                             .receiver = polar_read_receiver(keys)};
    const size_t k = polar_message_bits(&spec);
    size_t reserved_count = 0;
    const uint32_t *ranked = polar_rank(
        a, spec.n, (polar_construction)keys_choice(keys, "construction"), read_design(keys));
    const bool *reserved = read_reserved(a, keys, &reserved_count);
    if ((uint64_t)spec.crc_offset >> spec.messages->crc.length)
        arena_refuse(a, "mask=%#x is longer than the CRC of %u bits", spec.crc_offset,
                     spec.messages->crc.length);
    if (!arena_ok(a) || !check_fit(a, keys, "n", k) || !check_fit(a, keys, "e", k) ||
        (keys_given(keys, "buffer") && !check_fit(a, keys, "buffer", k)))
        return NULL;
    const size_t weak_count = count_weak(a, keys, ranked, k, reserved_count);
    spec.positions = polar_deal_positions(
        a, ranked, k,
        (polar_dealing){reserved, weak_count, keys_is(keys, "placing", "rank"), false});
    spec.taken_as_zero = keys_size(keys, "reserved_known") ? reserved : NULL;
    spec.map = make_map(a, keys, spec.n);
    info->payload_bits = spec.messages[0].payload_bits;
    info->coded_bits = keys_size(keys, "e");
    info->taken_as_zero = spec.taken_as_zero;
    info->figures = POLAR_FIGURES;
    info_add_detail(info, "information bits", "%zu", k);
    info_add_detail(info, "reserved bits", "%zu", reserved_count);
    info_add_detail(info, "positions set aside", "%zu", weak_count);
    return polar_block_create(a, &spec);
}

const code_family polar_broadcast_family = {
    .about = {"polar-broadcast",
              "Broadcast Polar Code",
              "A short polar code whose reserved bits take the least reliable positions, with a "
              "congruential "
              "interleaver. The defaults carry LTE's 24-bit master information block in 120 bits.",
              {code_keys, congruential_keys, receiver_keys, frame_keys}},
    .create = create,
    .encode = polar_family_encode,
    .decode = polar_family_decode,
    .decode_batch = polar_family_decode_batch};
