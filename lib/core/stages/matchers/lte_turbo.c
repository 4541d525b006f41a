/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/turbo_rate_match.h"
#include "lte/turbo_table.h"
#include "stages/matchers/kind.h"

static const phyfec_key matcher_keys[] = {
    {"k", "Encoder input (bits)", PHYFEC_KEY_INTEGER, 1, 1 << 24, .example = "1024",
     .required = true, .help = "One of LTE's 188 sizes. The codeword has 3k + 12 bits."},
    {"e", "Bits sent (E)", PHYFEC_KEY_INTEGER, 1, 1 << 24, .example = "2048", .required = true,
     .help = "Fewer than the buffer holds punctures the codeword, and more repeats it."},
    {"rv", "Redundancy version", PHYFEC_KEY_CHOICE, .choices = "0|1|2|3", .fallback = "0",
     .help = "Where reading starts in the circular buffer."},
    {"ncb", "Buffer length (Ncb)", PHYFEC_KEY_INTEGER, 1, 1e9,
     .help = "Leave out for the whole buffer."},
    {"fillers", "Filler bits", PHYFEC_KEY_INTEGER, 0, TURBO_MAX_K, .fallback = "0",
     .help = "Zeros that lead the block, and are not sent."},
    {0}};

static rate_map *create(arena *a, const key_values *keys)
{
    const size_t k = keys_size(keys, "k"), fillers = keys_size(keys, "fillers");
    if (lte_turbo_size_named(a, "k", k) && fillers >= k)
        arena_refuse(a, "fillers=%zu leaves nothing of k=%zu", fillers, k);
    lte_turbo_buffer buffer;
    if (!arena_ok(a) || !lte_turbo_buffer_create(a, k, fillers, keys_size(keys, "ncb"), &buffer))
        return NULL;
    return lte_turbo_rate_map(a, &buffer, k, fillers, keys_size(keys, "rv"), keys_size(keys, "e"));
}

const matcher_kind lte_turbo_matcher = {
    {"lte-turbo",
     "LTE Turbo",
     "TS 36.212 5.1.4.1: sub-block interleaving and the circular buffer, for one code block as "
     "turbo sends it.",
     {matcher_keys}},
    create};
