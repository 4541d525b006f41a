/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/family.h"
#include "keys/common_keys.h"
#include "lte/turbo_pass.h"
#include "lte/turbo_table.h"
#include "turbo/decoder.h"

#include <string.h>

typedef struct {
    const turbo_code *code;
    turbo_decoder *decoder;
    const soft_kernels *soft;
    int iterations;
} turbo;

static const phyfec_key turbo_keys[] = {
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, 1 << 24, .example = "1024",
     .required = true,
     .help = "One of LTE's 188 sizes: from 40 in steps of 8, from 512 in steps of 16, from 1024 of "
             "32, and from 2048 of 64, up to 6144."},
    KEY_ITERATIONS("8"),
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const turbo_size *size = lte_turbo_size_named(a, "payload", keys_size(keys, "payload"));
    const size_t n = size ? turbo_coded_bits(size->k) : 0;
    const turbo_code *code = size ? turbo_code_create(a, *size) : NULL;
    turbo *t = ARENA_NEW(a, turbo, 1);
    uint16_t *places = ARENA_NEW(a, uint16_t, n);
    if (!code || !arena_ok(a))
        return NULL;
    for (size_t i = 0; i < n; i++)
        places[i] = (uint16_t)i;
    *t = (turbo){code, turbo_decoder_create(a, code, places, n, PHYFEC_CRC_NONE),
                 WIDE_PICK(soft_ops, arena_isa(a)), (int)keys_size(keys, "iterations")};
    info->payload_bits = size->k;
    info->coded_bits = n;
    info->figures = FIGURE(ITERATIONS);
    info_add_detail(info, "interleaver", "f1=%d, f2=%d", size->f1, size->f2);
    return t->decoder ? t : NULL;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    turbo_encode(((const turbo *)state)->code, payload, coded);
}

/* Returns whether it has enough signal to fix a codeword. */
static bool read_frame(const turbo *t, phyfec_soft soft, size_t block)
{
    const size_t k = t->code->k, n = turbo_coded_bits(k);
    const soft_level level = turbo_level(t->soft, soft, n, k);
    turbo_quantise(t->soft, soft, n, level, turbo_decoder_input(t->decoder, block));
    return level.known >= k;
}

static void report(const turbo *t, turbo_outcome outcome, code_frame frame)
{
    memcpy(frame.payload, outcome.bits, t->code->k);
    frame.result->verdict = outcome.verdict;
    frame.result->iterations = outcome.iterations;
}

static void decode(void *state, const code_frame *frame)
{
    const turbo *t = state;
    const bool enough = read_frame(t, frame->soft, 0);
    turbo_outcome outcome = turbo_decode(t->decoder, enough ? t->iterations : 1);
    outcome.verdict = enough ? outcome.verdict : PHYFEC_NO_SIGNAL;
    report(t, outcome, *frame);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    const turbo *t = state;
    const code_frame second = code_frame_skip(*first, 1, turbo_coded_bits(t->code->k), t->code->k);
    if (count < 2 || !turbo_decodes_pairs(t->decoder) || !read_frame(t, first->soft, 0) ||
        !read_frame(t, second.soft, 1))
        return 0;
    turbo_outcome outcomes[2];
    turbo_decode_pair(t->decoder, t->iterations, outcomes);
    report(t, outcomes[0], *first);
    report(t, outcomes[1], second);
    return 2;
}

static soft_pass *create_soft(arena *a, void *state)
{
    const turbo *t = state;
    return turbo_pass_create(a, t->code, t->iterations);
}

const code_family turbo_family = {
    .about =
        {"turbo",
         "LTE Turbo",
         "TS 36.212 5.1.3.2: the rate 1/3 code alone, with a step's three bits together. It has "
         "no CRC, so a frame on which its two decoders agree is unchecked.",
         {turbo_keys, frame_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_batch = decode_batch,
    .create_soft = create_soft};
