/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The `polar` family: any length and construction, with one segment or several. */
#include "families/shared/polar_keys.h"
#include "keys/common_keys.h"

static const phyfec_key polar_keys[] = {
    {"n", "Codeword bits", PHYFEC_KEY_INTEGER, POLAR_MIN_LENGTH, POLAR_MAX_LENGTH,
     .example = "1024", .required = true, .help = "A power of two."},
    {"payload", "Payload bits", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .example = "512",
     .required = true, .list = true, .help = "One entry for each of up to 16 segments: 240+240."},
    {KEY_CRC, .example = "16", .required = true, .list = true,
     .help = CRC_HELP "One entry for each segment: 16+16. Without a CRC the verdict is unchecked."},
    {"construction", "Construction", PHYFEC_KEY_CHOICE, .choices = POLAR_CONSTRUCTION_NAMES,
     .help = "How positions are ranked: by 5G's table, the Gaussian approximation or an erasure "
             "channel. By default nr up to n=1024, and ga above."},
    {"design", "Design point", PHYFEC_KEY_REAL, -40, 40,
     .help = "Es/N0 in dB for ga, an erasure probability for bec. By default 1.3 dB above the "
             "capacity limit for the code's rate."},
    KEY_FROZEN("frozen", "Frozen positions",
               "In place of the construction's; n less payload and CRCs."),
    {0}};

static const phyfec_key list_key[] = {
    {"list", "List size", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .fallback = "8", .receiver = true,
     .list = true,
     .help = "One entry, or one for each segment. A longer list corrects more, and lets noise "
             "through the CRC that many times more often."},
    {0}};

static bool check_counts(arena *a, const key_values *keys)
{
    const size_t count = keys_count(keys, "payload");
    const size_t crcs = keys_count(keys, "crc"), lists = keys_count(keys, "list");
    if (count > PHYFEC_MAX_SEGMENTS)
        return arena_refuse(a, "payload has %zu entries, but there are at most %d segments", count,
                            PHYFEC_MAX_SEGMENTS);
    if (crcs != count)
        return arena_refuse(a, "crc needs one entry for each of payload's %zu, but has %zu", count,
                            crcs);
    return lists == 1 || lists == count ||
           arena_refuse(a, "list needs one entry, or one for each of payload's %zu, but has %zu",
                        count, lists);
}

static void read_messages(arena *a, const key_values *keys, polar_block_spec *spec,
                          phyfec_code_info *info)
{
    spec->message_count = info->segments = keys_count(keys, "payload");
    for (size_t i = 0; i < spec->message_count; i++) {
        info->segment_bits[i] = keys_size_at(keys, "payload", i);
        info->payload_bits += info->segment_bits[i];
        spec->messages[i] =
            (polar_message){info->segment_bits[i], keys_crc(a, keys, i),
                            keys_size_at(keys, "list", keys_entry(keys, "list", i))};
    }
}

static const uint32_t *rank_positions(arena *a, const key_values *keys, size_t k,
                                      phyfec_code_info *info)
{
    static const char *const names[] = {"nr", "ga", "bec"};
    const size_t n = info->coded_bits;
    const polar_construction construction =
        keys_given(keys, "construction") ? (polar_construction)keys_choice(keys, "construction")
        : n <= POLAR_NR_LENGTH           ? POLAR_NR
                                         : POLAR_GA;
    const bool given = keys_given(keys, "design");
    const double design =
        given ? keys_real(keys, "design") : polar_default_design(construction, n, k);
    info_add_detail(info, "construction", "%s", names[construction]);
    if (construction != POLAR_NR)
        info_add_detail(info, "design", "%g", design);
    else if (given)
        info_add_detail(info, "design", "not used by nr");
    return polar_apply_frozen(a, keys, "frozen", polar_rank(a, n, construction, design), n, k);
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    polar_block_spec spec = {.n = keys_size(keys, "n"),
                             .transposed = keys_is(keys, "kernel", "transposed"),
                             .receiver = polar_read_schedule(a, keys)};
    if (!polar_check_length(a, spec.n) || !check_counts(a, keys))
        return NULL;
    info->coded_bits = spec.n;
    info->figures = POLAR_FIGURES;
    read_messages(a, keys, &spec, info);
    const size_t k = polar_message_bits(&spec);
    if (k > spec.n)
        arena_refuse(a, "payload=%zu and %zu bits of crc do not fit in n=%zu", info->payload_bits,
                     k - info->payload_bits, spec.n);
    const uint32_t *ranked = arena_ok(a) ? rank_positions(a, keys, k, info) : NULL;
    spec.positions = polar_deal_messages(
        a, &spec, ranked, (polar_dealing){.crc_on_best = keys_is(keys, "crc_at", "reliable")});
    info_add_detail(info, "information bits", "%zu", k);
    return polar_block_create(a, &spec);
}

const code_family polar_family = {
    .about = {"polar",
              "Polar",
              "A polar code of any power-of-two length with CRC-aided list decoding. Several "
              "messages can share the word as segments, each with its own CRC, list and verdict.",
              {polar_keys, polar_layout_keys, list_key, polar_schedule_keys}},
    .create = create,
    .encode = polar_family_encode,
    .decode = polar_family_decode,
    .decode_batch = polar_family_decode_batch};
