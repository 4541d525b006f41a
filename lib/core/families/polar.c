/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The `polar` family: any length and construction, with one segment or several. */
#include "base/soft.h"
#include "families/shared/polar_keys.h"
#include "keys/common_keys.h"

#include <math.h>
#include <string.h>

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

typedef struct {
    polar_block *block;
    size_t n, payload_bits, segments;
    float *soft;
    uint8_t *payload;
} polar;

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
    polar *code = ARENA_NEW(a, polar, 1);
    if (code)
        *code = (polar){polar_block_create(a, &spec), spec.n,
                        info->payload_bits,           info->segments,
                        ARENA_NEW(a, float, spec.n),  ARENA_NEW(a, uint8_t, info->payload_bits)};
    return arena_ok(a) ? code : NULL;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    polar_family_encode(((polar *)state)->block, payload, id, coded);
}

/* 5G's rate dematcher gives the end of a shortened word as certain zeros. They are zeros only where
 * the frozen set was chosen for it, so a frame that fails with them is tried without. */
static void doubt_shortening(const polar *code, const code_frame *frame)
{
    if (phyfec_verdict_accepted(frame->result->verdict) ||
        soft_at(frame->soft, code->n - 1) > -INFINITY ||
        (code->segments > 1 && frame->result->segment_verdict[0] == PHYFEC_OK))
        return;
    for (size_t i = 0; i < code->n; i++)
        code->soft[i] = soft_at(frame->soft, i) > -INFINITY ? soft_at(frame->soft, i) : 0;
    phyfec_result result = {0};
    polar_block_decode(code->block, soft_like(frame->soft, code->soft), 1, code->payload, &result);
    if (result.verdict != PHYFEC_OK)
        return;
    *frame->result = result;
    memcpy(frame->payload, code->payload, code->payload_bits);
}

static void decode(void *state, const code_frame *frame)
{
    polar_family_decode(((polar *)state)->block, frame);
    doubt_shortening(state, frame);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const polar *code = state;
    count = polar_family_decode_batch(code->block, first, count);
    for (size_t i = 0; i < count; i++) {
        const code_frame frame = code_frame_skip(*first, i, code->n, code->payload_bits);
        doubt_shortening(code, &frame);
    }
    return count;
}

const code_family polar_family = {
    .about = {"polar",
              "Polar",
              "A polar code of any power-of-two length with CRC-aided list decoding. Several "
              "messages can share the word as segments, each with its own CRC, list and verdict.",
              {polar_keys, polar_layout_keys, list_key, polar_schedule_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch};
