/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/sliding_polar.h"

#include "families/shared/polar_keys.h"
#include "keys/common_keys.h"

#include <math.h>
#include <string.h>

static const phyfec_key sliding_keys[] = {
    {"n", "Codeword bits", PHYFEC_KEY_INTEGER, POLAR_MIN_LENGTH, POLAR_MAX_LENGTH,
     .example = "1024", .required = true, .list = true,
     .help = "A power of two; one entry, or one for each word."},
    {"payload", "Bits of A and B", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .example = "496+496",
     .required = true, .list = true, .help = "One entry, or one for each message."},
    {"shared", "Shared bits", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH, .example = "64",
     .required = true, .help = "How many of B's first bits the first word carries too."},
    {"shared_at", "Shared bits' place", PHYFEC_KEY_CHOICE, .choices = "first|weakest",
     .fallback = "first",
     .help = "On the second word's first information positions, or on its least reliable, where "
             "knowing them helps far more."},
    {KEY_CRC, .fallback = "16", .list = true,
     .help = CRC_HELP "One entry, or one each for A, the copy and B. None of them may go without."},
    {"power", "Power (dB)", PHYFEC_KEY_REAL, -100, 100, .fallback = "0", .list = true,
     .help = "One entry, or one for each word. At 0 dB the symbols are +1 and -1."},
    {"construction", "Construction", PHYFEC_KEY_CHOICE, .choices = POLAR_CONSTRUCTION_NAMES,
     .fallback = "ga", .help = "As in the polar family."},
    {"design", "Design point", PHYFEC_KEY_REAL, -40, 40, .list = true,
     .help = "One entry, or one for each word; as in the polar family."},
    {"first_list", "First word's lists", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .fallback = "8",
     .receiver = true, .list = true, .help = "One entry, or one each for A and the copy."},
    {"second_list", "Second word's lists", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .fallback = "8",
     .receiver = true, .list = true, .help = "One entry, or one without the copy and one with it."},
    {"help", "Use the copy", PHYFEC_KEY_CHOICE, .choices = "fallback|first", .fallback = "fallback",
     .receiver = true,
     .help = "After the second word has failed alone, or before it is tried alone. first is "
             "quicker, but gives a wrong copy a try against the CRC on every word."},
    {"list", "All lists", PHYFEC_KEY_INTEGER, 1, MAX_LIST, .receiver = true,
     .help = "Stands for first_list and second_list where they are not given."},
    KEY_FROZEN("frozen", "First word's frozen positions", "In place of the construction's."),
    KEY_FROZEN("second_frozen", "Second word's frozen positions",
               "In place of the construction's."),
    {0}};

static bool check_counts(arena *a, const key_values *keys)
{
    for (const phyfec_key *key = sliding_keys; key->name; key++) {
        const size_t count = keys_count(keys, key->name);
        const size_t full = strcmp(key->name, "crc") ? 2 : 3;
        if (count > 1 && count != full)
            return arena_refuse(a, "%s needs one entry or %zu, but has %zu", key->name, full,
                                count);
    }
    return true;
}

/* A lone entry stands for all. */
static double entry(const key_values *keys, const char *name, size_t index)
{
    return keys_real_at(keys, name, keys_entry(keys, name, index));
}

static crc_spec read_crc(arena *a, const key_values *keys, size_t index)
{
    const crc_spec crc = keys_crc(a, keys, index);
    if (crc.fletcher && index == 2)
        arena_refuse(a, "crc=fletcher16 will not do for B, whose decoder needs a linear check");
    if (!crc.length)
        arena_refuse(a, "crc=none will not do: A, the copy and B each need a verdict");
    return crc;
}

static size_t read_list(const key_values *keys, const char *name, size_t index)
{
    const bool own = keys_given(keys, name) || !keys_given(keys, "list");
    return own ? (size_t)entry(keys, name, index) : keys_size(keys, "list");
}

/* With the second word's list, without the copy or with it. */
static polar_receiver read_receiver(arena *a, const key_values *keys, size_t helped)
{
    polar_receiver receiver = polar_read_schedule(a, keys);
    receiver.list = read_list(keys, "second_list", helped);
    receiver.schedule.ramp_count = 0; /* one segment is one tree */
    return receiver;
}

static const uint32_t *rank_positions(arena *a, const key_values *keys, size_t word, size_t k)
{
    static const char *const contents[] = {"payload A, the shared bits and their CRCs",
                                           "payload B and its CRC"};
    const size_t n = (size_t)entry(keys, "n", word);
    if (k > n) {
        arena_refuse(a, "%s are %zu bits, which do not fit in n=%zu", contents[word], k, n);
        return NULL;
    }
    const polar_construction construction = (polar_construction)keys_choice(keys, "construction");
    const double design = keys_given(keys, "design") ? entry(keys, "design", word)
                                                     : polar_default_design(construction, n, k);
    return polar_apply_frozen(a, keys, word ? "second_frozen" : "frozen",
                              polar_rank(a, n, construction, design), n, k);
}

static polar_block *make_first(arena *a, const key_values *keys, const sliding_window *w)
{
    polar_block_spec spec = {.n = w->first_bits,
                             .transposed = keys_is(keys, "kernel", "transposed"),
                             .message_count = 2,
                             .receiver = polar_read_schedule(a, keys)};
    for (size_t i = 0; i < 2; i++)
        spec.messages[i] = (polar_message){i ? w->shared_bits : w->a_bits, read_crc(a, keys, i),
                                           read_list(keys, "first_list", i)};
    const uint32_t *ranked = rank_positions(a, keys, 0, polar_message_bits(&spec));
    spec.positions = polar_deal_messages(
        a, &spec, ranked, (polar_dealing){.crc_on_best = keys_is(keys, "crc_at", "reliable")});
    return polar_block_create(a, &spec);
}

static second_word *make_second(arena *a, const key_values *keys, const sliding_window *w)
{
    second_word_spec spec = {.n = w->second_bits,
                             .bits = w->b_bits,
                             .shared_bits = w->shared_bits,
                             .crc = read_crc(a, keys, 2),
                             .shared_on_weakest = keys_is(keys, "shared_at", "weakest"),
                             .transposed = keys_is(keys, "kernel", "transposed"),
                             .crc_on_best = keys_is(keys, "crc_at", "reliable"),
                             .alone = read_receiver(a, keys, 0),
                             .helped = read_receiver(a, keys, 1),
                             .help_first = keys_is(keys, "help", "first")};
    if (spec.shared_bits >= spec.bits)
        arena_refuse(a, "shared=%zu must be less than the %zu bits of payload B", spec.shared_bits,
                     spec.bits);
    spec.ranked = rank_positions(a, keys, 1, spec.bits + spec.crc.length);
    return arena_ok(a) ? second_word_create(a, &spec) : NULL;
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    sliding_window *w = check_counts(a, keys) ? ARENA_NEW(a, sliding_window, 1) : NULL;
    if (!w)
        return NULL;
    *w = (sliding_window){.a_bits = (size_t)entry(keys, "payload", 0),
                          .b_bits = (size_t)entry(keys, "payload", 1),
                          .shared_bits = keys_size(keys, "shared"),
                          .first_bits = (size_t)entry(keys, "n", 0),
                          .second_bits = (size_t)entry(keys, "n", 1)};
    for (size_t word = 0; word < 2; word++)
        w->amplitudes[word] = (float)pow(10, entry(keys, "power", word) / 20);
    w->first = make_first(a, keys, w);
    w->second = make_second(a, keys, w);
    w->messages = ARENA_NEW(a, uint8_t, w->a_bits + w->shared_bits);
    info->payload_bits = w->a_bits + w->b_bits;
    info->coded_bits = w->first_bits + w->second_bits;
    info->figures = POLAR_FIGURES;
    info->segments = 2;
    info->segment_bits[0] = w->a_bits;
    info->segment_bits[1] = w->b_bits;
    info_add_detail(info, "word bits", "%zu+%zu", w->first_bits, w->second_bits);
    return arena_ok(a) ? w : NULL;
}

/* B follows A in the payload, so the first word's messages are its start. */
static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const sliding_window *w = state;
    (void)id;
    polar_block_encode(w->first, payload, coded);
    second_word_encode(w->second, payload + w->a_bits, coded + w->first_bits);
}

void sliding_decode_first(sliding_window *w, phyfec_soft soft, phyfec_result results[2])
{
    phyfec_result whole = {0};
    polar_block_decode(w->first, soft, 1, w->messages, &whole);
    for (size_t i = 0; i < 2; i++)
        results[i] = (phyfec_result){.verdict = (phyfec_verdict)whole.segment_verdict[i],
                                     .rank = whole.rank,
                                     .reliability = whole.reliability};
}

static void decode(void *state, const code_frame *frame)
{
    sliding_window *w = state;
    phyfec_result first[2], b;
    sliding_decode_first(w, frame->soft, first);
    memcpy(frame->payload, w->messages, w->a_bits);
    if (frame->listener)
        frame->listener->settled(frame->listener->user, frame->id, 0, first->verdict,
                                 frame->payload, w->a_bits);
    const uint8_t *copy =
        phyfec_verdict_accepted(first[1].verdict) ? w->messages + w->a_bits : NULL;
    second_word_decode(w->second, phyfec_soft_skip(frame->soft, w->first_bits), copy,
                       frame->payload + w->a_bits, &b);
    *frame->result = (phyfec_result){
        .verdict = phyfec_verdict_accepted(first->verdict) ? b.verdict : first->verdict,
        .rank = first->rank > b.rank ? first->rank : b.rank,
        .reliability = fminf(first->reliability, b.reliability),
        .segment_verdict = {(uint8_t)first->verdict, (uint8_t)b.verdict}};
}

const code_family sliding_polar_family = {
    .about = {"sliding-polar",
              "Sliding Polar Window",
              "Two polar words. The first carries message A and a copy of the start of message B, "
              "which helps to decode B from the second. A frame is A and then B, with a verdict "
              "each, sent as one word and then the other.",
              {sliding_keys, polar_layout_keys, polar_schedule_keys}},
    .create = create,
    .encode = encode,
    .decode = decode};
