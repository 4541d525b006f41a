/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The `polar` family: any length and construction, with one segment or several. */
#include "base/crc.h"
#include "code/common_keys.h"
#include "code/family.h"
#include "polar/decoder.h"

#include <string.h>

typedef struct {
    size_t payload_bits, first_payload_bit, first_bit;
    const crc_table *crc;
    /* With the CRC on the most reliable positions: where each bit of the payload and then the CRC
     * lies among the segment's information bits. NULL where that is their own order. */
    uint32_t *place;
} segment;

typedef struct {
    polar_code *code;
    polar_decoder *decoder;
    size_t count;
    segment segments[PHYFEC_MAX_SEGMENTS];
    uint8_t *bits, *block;
    const code_frame *frame; /* being decoded */
} polar_state;

static const phyfec_key polar_keys[] = {
    {"n", "Codeword bits", PHYFEC_KEY_INTEGER, POLAR_MIN_LENGTH, POLAR_MAX_LENGTH,
     .example = "1024", .required = true, .help = "A power of two."},
    {"payload", "Payload bits", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .example = "512",
     .required = true, .list = true, .help = "One entry for each of up to 16 segments: 240+240."},
    {"crc", "CRC", PHYFEC_KEY_CHOICE, .choices = PHYFEC_CRC_NAMES, .example = "16",
     .required = true, .list = true,
     .help = "One entry for each segment: 16+16. Without a CRC the verdict is unchecked."},
    {"construction", "Construction", PHYFEC_KEY_CHOICE, .choices = POLAR_CONSTRUCTION_NAMES,
     .help = "How positions are ranked: by 5G's table, the Gaussian approximation or an erasure "
             "channel. By default nr up to n=1024, and ga above."},
    {"design", "Design point", PHYFEC_KEY_REAL, -40, 40,
     .help = "Es/N0 in dB for ga, an erasure probability for bec. By default 1.3 dB above the "
             "capacity limit for the code's rate."},
    {"crc_at", "CRC placement", PHYFEC_KEY_CHOICE, .choices = "end|reliable", .fallback = "end",
     .help = "After the segment's payload, or on its most reliable positions."},
    {"kernel", "Kernel", PHYFEC_KEY_CHOICE, .choices = "standard|transposed",
     .fallback = "standard",
     .help = "[1 0; 1 1], or [1 1; 0 1] with the positions counted from the other end."},
    {"list", "List size", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .fallback = "8", .receiver = true,
     .list = true,
     .help = "One entry, or one for each segment. A longer list corrects more, and lets noise "
             "through the CRC that many times more often."},
    {"full_list", "Always the full list", PHYFEC_KEY_CHOICE, .choices = "0|1", .fallback = "0",
     .receiver = true,
     .help = "1 gives a steady latency. With 0 the list grows only while the CRC fails."},
    {"stop_at_failure", "Stop at a failed segment", PHYFEC_KEY_CHOICE, .choices = "0|1",
     .fallback = "0", .receiver = true,
     .help = "1 skips the segments after a failed one and gives them its verdict."},
    KEY_THREADS("Decoders that work on a frame's segments at once. The results do not change."),
    KEY_MIN_RELIABILITY,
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

/* Fills in the segments, and returns how many information bits they need. */
static size_t read_segments(arena *a, const key_values *keys, polar_state *s,
                            polar_options *options, phyfec_code_info *info)
{
    const crc_table *tables[PHYFEC_CRC_COUNT] = {0};
    size_t k = 0;
    s->count = options->segment_count = info->segments = keys_count(keys, "payload");
    for (size_t i = 0; i < s->count; i++) {
        const phyfec_crc crc = (phyfec_crc)keys_choice_at(keys, "crc", i);
        const size_t payload = keys_size_at(keys, "payload", i);
        const size_t list = keys_size_at(keys, "list", keys_count(keys, "list") > 1 ? i : 0);
        const unsigned check_bits = phyfec_crc_length(crc);
        if (!tables[crc])
            tables[crc] = crc_create(a, crc);
        s->segments[i] = (segment){payload, info->payload_bits, k, tables[crc], NULL};
        options->segments[i] = (polar_segment){payload + check_bits, check_bits, list};
        info->segment_bits[i] = payload;
        info->payload_bits += payload;
        k += payload + check_bits;
    }
    return k;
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
    return polar_rank(a, n, construction, design);
}

/* Gives a segment's CRC its most reliable positions, and the payload the rest, by rising index. */
static void place_crc(arena *a, const polar_code *code, const uint32_t *order,
                      const uint32_t *bit_at, segment *part)
{
    const size_t bits = part->payload_bits + crc_length(part->crc);
    bool *is_crc = ARENA_NEW(a, bool, bits);
    part->place = ARENA_NEW(a, uint32_t, bits);
    if (!is_crc || !part->place)
        return;
    for (size_t i = 0, left = crc_length(part->crc); left && i < code->k; i++) {
        const size_t bit = bit_at[order[i]];
        if (bit >= part->first_bit && bit < part->first_bit + bits) {
            is_crc[bit - part->first_bit] = true;
            left--;
        }
    }
    for (size_t i = 0, payload = 0, check = part->payload_bits; i < bits; i++)
        part->place[is_crc[i] ? check++ : payload++] = (uint32_t)i;
}

static void place_crcs(arena *a, polar_state *s, const uint32_t *order)
{
    uint32_t *bit_at = ARENA_NEW(a, uint32_t, s->code->n);
    if (!bit_at)
        return;
    for (size_t i = 1; i < s->code->n; i++)
        bit_at[i] = bit_at[i - 1] + (s->code->roles[i - 1] == POLAR_INFORMATION);
    for (size_t i = 0; i < s->count; i++)
        place_crc(a, s->code, order, bit_at, &s->segments[i]);
}

/* Bits `first` to `first + count` of the payload and CRC, out of a segment's information bits. */
static void read_bits(const segment *part, const uint8_t *bits, size_t first, size_t count,
                      uint8_t *out)
{
    if (!part->place)
        memcpy(out, bits + first, count);
    for (size_t i = 0; part->place && i < count; i++)
        out[i] = bits[part->place[first + i]];
}

static bool passes_crc(void *state, size_t index, const uint8_t *bits)
{
    const segment *part = &((const polar_state *)state)->segments[index];
    const size_t total = part->payload_bits + crc_length(part->crc);
    if (!part->place)
        return crc_update(part->crc, 0, bits, total) == 0;
    uint8_t run[512]; /* on the stack, as threads test at the same time */
    uint32_t remainder = 0;
    for (size_t first = 0; first < total; first += sizeof run) {
        const size_t count = size_min(total - first, sizeof run);
        read_bits(part, bits, first, count, run);
        remainder = crc_update(part->crc, remainder, run, count);
    }
    return remainder == 0;
}

static void hand_out(void *state, size_t index, phyfec_verdict verdict, const uint8_t *bits)
{
    const polar_state *s = state;
    const code_frame *frame = s->frame;
    if (!frame)
        return;
    const segment *part = &s->segments[index];
    uint8_t *payload = frame->payload + part->first_payload_bit;
    read_bits(part, bits, 0, part->payload_bits, payload);
    if (frame->listener && s->count > 1)
        frame->listener->settled(frame->listener->user, frame->id, index, verdict, payload,
                                 part->payload_bits);
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const size_t n = info->coded_bits = keys_size(keys, "n");
    polar_state *s = ARENA_NEW(a, polar_state, 1);
    if (!s || !polar_check_length(a, n) || !check_counts(a, keys))
        return NULL;
    polar_options options = {.test = passes_crc,
                             .settled = hand_out,
                             .context = s,
                             .full_list = keys_size(keys, "full_list"),
                             .stop_at_failure = keys_size(keys, "stop_at_failure"),
                             .min_reliability = (float)keys_real(keys, "min_reliability"),
                             .threads = keys_size(keys, "threads"),
                             .batches = keys_is(keys, "crc_at", "end")};
    const size_t k = read_segments(a, keys, s, &options, info);
    if (k > n)
        arena_refuse(a, "payload=%zu and %zu bits of crc do not fit in n=%zu", info->payload_bits,
                     k - info->payload_bits, n);
    const uint32_t *order = arena_ok(a) ? rank_positions(a, keys, k, info) : NULL;
    s->code = order ? polar_code_create(a, n, polar_roles(a, n, order, k)) : NULL;
    if (!s->code)
        return NULL;
    s->code->transposed = keys_is(keys, "kernel", "transposed");
    if (keys_is(keys, "crc_at", "reliable"))
        place_crcs(a, s, order);
    s->decoder = polar_decoder_create(a, s->code, &options);
    s->bits = ARENA_NEW(a, uint8_t, k);
    s->block = ARENA_NEW(a, uint8_t, k);
    info->figures = FIGURE(RANK) | FIGURE(RELIABILITY);
    info_add_detail(info, "information bits", "%zu", k);
    return arena_ok(a) ? s : NULL;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    polar_state *s = state;
    (void)id;
    for (const segment *part = s->segments; part < s->segments + s->count; part++) {
        uint8_t *bits = s->bits + part->first_bit, *block = part->place ? s->block : bits;
        memcpy(block, payload + part->first_payload_bit, part->payload_bits);
        crc_attach(part->crc, block, part->payload_bits);
        for (size_t i = 0; part->place && i < part->payload_bits + crc_length(part->crc); i++)
            bits[part->place[i]] = block[i];
    }
    polar_encode(s->code, s->bits, NULL, coded);
}

static void decode(void *state, const code_frame *frame)
{
    polar_state *s = state;
    s->frame = frame;
    polar_decode(s->decoder, frame->soft, NULL, s->bits, frame->result);
    s->frame = NULL;
}

/* Only a lone segment with its CRC at the end is taken in batches, so its payload comes first. */
static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const polar_state *s = state;
    return polar_decode_batch(s->decoder, first->soft, count, s->segments[0].payload_bits,
                              first->payload, first->result);
}

const code_family polar_family = {
    .about = {"polar",
              "Polar",
              "A polar code of any power-of-two length with CRC-aided list decoding. Several "
              "messages can share the word as segments, each with its own CRC, list and verdict.",
              {polar_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch};
