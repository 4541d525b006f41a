/* SPDX-License-Identifier: GPL-3.0-or-later */
/* phyfec/sliding.h: the description, the powers and the checks on the caller's bits. */
#include "base/bits.h"
#include "chain/window.h"
#include "code/chain_family.h"
#include "code/common_keys.h"
#include "polar/construction.h"

#include <math.h>
#include <phyfec/sliding.h>

#define SUBJECT "sliding-polar"

struct phyfec_sliding {
    arena *arena;
    phyfec_sliding_info info;
    first_word *first;
    second_word *second;
    float amplitudes[2];
    uint8_t *codeword;
};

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
    {"crc", "CRC", PHYFEC_KEY_CHOICE, .choices = PHYFEC_CRC_NAMES, .fallback = "16", .list = true,
     .help = "One entry, or one each for A, the copy and B. None of them may go without."},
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
    KEY_MIN_RELIABILITY,
    {0}};

static const phyfec_family sliding_family = {
    SUBJECT,
    "Sliding Polar Window",
    "Two polar words. The first carries message A and a copy of the start of message B, which "
    "helps to decode B from the second.",
    {sliding_keys}};

static bool check_counts(arena *a, const key_values *keys)
{
    for (const phyfec_key *key = sliding_keys; key->name; key++) {
        const size_t count = keys_count(keys, key->name);
        const size_t full = key->type == PHYFEC_KEY_CHOICE ? 3 : 2; /* crc is the one such list */
        if (count > 1 && count != full)
            return arena_refuse(a, "%s needs one entry or %zu, but has %zu", key->name, full,
                                count);
    }
    return true;
}

/* A lone entry stands for all. */
static double entry(const key_values *keys, const char *name, size_t index)
{
    return keys_real_at(keys, name, keys_count(keys, name) > 1 ? index : 0);
}

static phyfec_crc read_crc(arena *a, const key_values *keys, size_t index)
{
    const int crc = keys_choice_at(keys, "crc", keys_count(keys, "crc") > 1 ? index : 0);
    if (crc == PHYFEC_CRC_NONE)
        arena_refuse(a, "crc=none will not do: A, the copy and B each need a verdict");
    return (phyfec_crc)crc;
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
    return polar_rank(a, n, construction,
                      keys_given(keys, "design") ? entry(keys, "design", word)
                                                 : polar_default_design(construction, n, k));
}

static first_word *make_first(arena *a, const key_values *keys, const phyfec_sliding_info *info)
{
    first_word_spec spec = {.n = info->first_bits,
                            .bits = {info->a_bits, info->shared_bits},
                            .min_reliability = (float)keys_real(keys, "min_reliability")};
    size_t k = 0;
    for (size_t i = 0; i < 2; i++) {
        spec.crcs[i] = read_crc(a, keys, i);
        spec.lists[i] = (size_t)entry(keys, "first_list", i);
        k += spec.bits[i] + phyfec_crc_length(spec.crcs[i]);
    }
    spec.ranked = rank_positions(a, keys, 0, k);
    return arena_ok(a) ? first_word_create(a, &spec) : NULL;
}

static second_word *make_second(arena *a, const key_values *keys, const phyfec_sliding_info *info)
{
    const float least = (float)keys_real(keys, "min_reliability");
    second_word_spec spec = {.n = info->second_bits,
                             .bits = info->b_bits,
                             .shared_bits = info->shared_bits,
                             .crc = read_crc(a, keys, 2),
                             .shared_on_weakest = keys_is(keys, "shared_at", "weakest"),
                             .alone = {(size_t)entry(keys, "second_list", 0), least},
                             .helped = {(size_t)entry(keys, "second_list", 1), least},
                             .help_first = keys_is(keys, "help", "first")};
    if (spec.shared_bits >= spec.bits)
        arena_refuse(a, "shared=%zu must be less than the %zu bits of payload B", spec.shared_bits,
                     spec.bits);
    spec.ranked = rank_positions(a, keys, 1, spec.bits + phyfec_crc_length(spec.crc));
    return arena_ok(a) ? second_word_create(a, &spec) : NULL;
}

static phyfec_sliding *build(arena *a, const char *description)
{
    const key_values *keys = keys_parse_as(a, description, &sliding_family);
    phyfec_sliding *w = keys && check_counts(a, keys) ? ARENA_NEW(a, phyfec_sliding, 1) : NULL;
    if (!w)
        return NULL;
    w->arena = a;
    w->info = (phyfec_sliding_info){.description = keys_description(keys),
                                    .a_bits = (size_t)entry(keys, "payload", 0),
                                    .b_bits = (size_t)entry(keys, "payload", 1),
                                    .shared_bits = keys_size(keys, "shared"),
                                    .first_bits = (size_t)entry(keys, "n", 0),
                                    .second_bits = (size_t)entry(keys, "n", 1),
                                    .figures = CHAIN_FIGURES};
    for (size_t word = 0; word < 2; word++)
        w->amplitudes[word] = (float)pow(10, entry(keys, "power", word) / 20);
    w->first = make_first(a, keys, &w->info);
    w->second = make_second(a, keys, &w->info);
    w->codeword = ARENA_NEW(a, uint8_t, w->info.first_bits + w->info.second_bits);
    return w;
}

phyfec_sliding *phyfec_sliding_create(const char *description, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description)) : NULL;
}

const phyfec_sliding_info *phyfec_sliding_describe(const phyfec_sliding *w) { return &w->info; }

static void modulate(const uint8_t *restrict bits, size_t n, float amplitude,
                     float *restrict symbols)
{
    for (size_t i = 0; i < n; i++)
        symbols[i] = amplitude * (float)(2 * bits[i] - 1);
}

phyfec_status phyfec_sliding_encode_first(phyfec_sliding *w, const uint8_t *a,
                                          const uint8_t *shared, float *symbols,
                                          phyfec_error *error)
{
    const phyfec_isa isa = arena_isa(w->arena);
    phyfec_status status = bits_check(isa, SUBJECT " message A", a, w->info.a_bits, error);
    if (status == PHYFEC_SUCCESS)
        status = bits_check(isa, SUBJECT " shared bits", shared, w->info.shared_bits, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    first_word_encode(w->first, (const uint8_t *[]){a, shared}, w->codeword);
    modulate(w->codeword, w->info.first_bits, w->amplitudes[0], symbols);
    return PHYFEC_SUCCESS;
}

phyfec_status phyfec_sliding_encode_second(phyfec_sliding *w, const uint8_t *b, float *symbols,
                                           phyfec_error *error)
{
    const phyfec_status status =
        bits_check(arena_isa(w->arena), SUBJECT " message B", b, w->info.b_bits, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    second_word_encode(w->second, b, w->codeword);
    modulate(w->codeword, w->info.second_bits, w->amplitudes[1], symbols);
    return PHYFEC_SUCCESS;
}

void phyfec_sliding_decode_first(phyfec_sliding *w, phyfec_soft soft, uint8_t *a,
                                 phyfec_result *a_result, uint8_t *copy, phyfec_result *copy_result)
{
    first_word_decode(w->first, soft, (uint8_t *[]){a, copy},
                      (phyfec_result *[]){a_result, copy_result});
}

bool phyfec_sliding_decode_second(phyfec_sliding *w, phyfec_soft soft, const uint8_t *copy,
                                  uint8_t *b, phyfec_result *result)
{
    return second_word_decode(w->second, soft, copy, b, result);
}

void phyfec_sliding_destroy(phyfec_sliding *w)
{
    if (w)
        arena_destroy(w->arena);
}
