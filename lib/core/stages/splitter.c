/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A shortened block is an ordinary frame of the code with zeros in some of its payload bits. They
 * are left out of what is sent, and put back at the receiver as certainties. */
#include "base/bits.h"
#include "base/sizes.h"
#include "code/code.h"
#include "families/shared/ldpc.h"

#include <math.h>
#include <phyfec/splitter.h>
#include <string.h>

#define BATCH_VALUES (1 << 18)
#define NEVER UINT32_MAX

struct phyfec_splitter {
    arena *arena;
    phyfec_code *code;
    size_t payload_bits, coded_bits, batch;
    size_t most_shortened; /* of one block */
    bool shortens_last;
    /* For each bit of a frame, how many are shortened before it is; NEVER for the others. */
    uint32_t *payload_turn, *coded_turn;
    uint8_t *payload, *coded;
    float *soft;
};

static void gather_turns(const column_runs *runs, const uint32_t *of_column, uint32_t *turns)
{
    for (size_t run = 0; run < runs->count; run++)
        for (size_t i = 0; i < runs->runs[run].length; i++)
            *turns++ = of_column[runs->runs[run].start + i];
}

static void prepare_shortening(arena *a, phyfec_splitter *s, const ldpc_coder *coder)
{
    const guard_layout *g = coder->guard;
    uint32_t *of_column = ARENA_NEW(a, uint32_t, g->n);
    s->batch = size_max(BATCH_VALUES / s->coded_bits, 1);
    s->payload_turn = ARENA_NEW(a, uint32_t, s->payload_bits);
    s->coded_turn = ARENA_NEW(a, uint32_t, s->coded_bits);
    s->payload = ARENA_NEW(a, uint8_t, s->batch * s->payload_bits);
    s->coded = ARENA_NEW(a, uint8_t, s->coded_bits);
    s->soft = ARENA_NEW(a, float, s->batch * s->coded_bits);
    if (!arena_ok(a) || g->lead_bits)
        return;
    s->shortens_last = coder->shortens_last;
    for (size_t column = 0; column < g->n; column++)
        of_column[column] = NEVER;
    for (size_t i = g->information.total - s->payload_bits; i < g->information.total; i++)
        if (!coder->plan.punctured[g->order[i]] && s->most_shortened + 1 < s->payload_bits)
            of_column[g->order[i]] = (uint32_t)s->most_shortened++;
    gather_turns(&g->payload, of_column, s->payload_turn);
    gather_turns(&g->sent, of_column, s->coded_turn);
}

phyfec_splitter *phyfec_splitter_create(phyfec_code *code, phyfec_error *error)
{
    const phyfec_code_info *info = phyfec_code_describe(code);
    arena *a = arena_create(NULL, info->isa, error);
    if (!a)
        return NULL;
    phyfec_splitter *s = ARENA_NEW(a, phyfec_splitter, 1);
    ldpc_coder *coder = ldpc_coder_of(code);
    if (s)
        *s = (phyfec_splitter){a, code, info->payload_bits, .coded_bits = info->coded_bits};
    if (s && coder) {
        ldpc_coder_expect_losses(coder);
        prepare_shortening(a, s, coder);
    }
    return arena_finish(a, s);
}

/* `size` is a whole block's share of `length`: both are in payload bits, or both in coded bits. */
static phyfec_status make_split(const phyfec_splitter *s, size_t length, size_t size,
                                const char *unit, phyfec_split *split, phyfec_error *error)
{
    if (!length || length > PHYFEC_MAX_BLOCKS * size)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "%zu %s are not 1 to %d blocks of %zu", length,
                         unit, PHYFEC_MAX_BLOCKS, size);
    const size_t blocks = ceil_div(length, size), shortened = blocks * size - length;
    if (shortened && !s->most_shortened)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "%zu %s are not a multiple of %zu, and this code cannot be shortened",
                         length, unit, size);
    if (shortened >= s->payload_bits ||
        ceil_div(shortened, s->shortens_last ? 1 : blocks) > s->most_shortened)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "%zu %s fall %zu short of %zu x %zu, more than shortening can take",
                         length, unit, shortened, blocks, size);
    *split = (phyfec_split){blocks, blocks * s->payload_bits - shortened,
                            blocks * s->coded_bits - shortened};
    return PHYFEC_SUCCESS;
}

phyfec_status phyfec_split_message(const phyfec_splitter *s, size_t message_bits,
                                   phyfec_split *split, phyfec_error *error)
{
    return make_split(s, message_bits, s->payload_bits, "bits", split, error);
}

phyfec_status phyfec_split_received(const phyfec_splitter *s, size_t coded_bits,
                                    phyfec_split *split, phyfec_error *error)
{
    return make_split(s, coded_bits, s->coded_bits, "soft values", split, error);
}

phyfec_status phyfec_split_bytes(const phyfec_splitter *s, const uint8_t *message, size_t bits,
                                 phyfec_split *split, phyfec_error *error)
{
    const bool fits = phyfec_split_message(s, bits, split, NULL) == PHYFEC_SUCCESS;
    const size_t whole = fits ? s->payload_bits : bits - bits % s->payload_bits;
    const bool padded =
        whole && bits >= whole && bits - whole < 8 && !memchr(message + whole, 1, bits - whole);
    return phyfec_split_message(s, padded ? whole : bits, split, error);
}

phyfec_status phyfec_split_received_bytes(const phyfec_splitter *s, size_t coded_bits,
                                          phyfec_split *split, phyfec_error *error)
{
    const phyfec_status status = phyfec_split_received(s, coded_bits, split, error);
    if (status == PHYFEC_SUCCESS && split->message_bits % 8 &&
        split->message_bits % s->payload_bits)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "%zu soft values make a message of %zu bits, which is neither whole bytes "
                         "nor whole blocks",
                         coded_bits, split->message_bits);
    return status;
}

size_t phyfec_split_block_bits(const phyfec_split *split, size_t block)
{
    return (split->message_bits + block) / split->blocks;
}

size_t phyfec_splitter_block_bits(const phyfec_splitter *s, const phyfec_split *split, size_t block)
{
    return s->shortens_last
               ? size_min(s->payload_bits, split->message_bits - block * s->payload_bits)
               : phyfec_split_block_bits(split, block);
}

static size_t shortened_in(const phyfec_splitter *s, const phyfec_split *split, size_t block)
{
    return s->payload_bits - phyfec_splitter_block_bits(s, split, block);
}

static bool is_whole(const phyfec_splitter *s, const phyfec_split *split)
{
    return split->message_bits == split->blocks * s->payload_bits;
}

/* Copies the bits that are not among the first `shortened` to go, and returns the end. */
static uint8_t *drop_shortened(const uint8_t *bits, const uint32_t *turns, size_t count,
                               size_t shortened, uint8_t *out)
{
    for (size_t i = 0; i < count; i++)
        if (turns[i] >= shortened)
            *out++ = bits[i];
    return out;
}

phyfec_status phyfec_splitter_encode(phyfec_splitter *s, const phyfec_split *split,
                                     const uint8_t *message, uint8_t *coded, phyfec_error *error)
{
    if (is_whole(s, split))
        return phyfec_code_encode(s->code, message, split->blocks, coded, error);
    const phyfec_status status =
        bits_check(arena_isa(s->arena), "message", message, split->message_bits, error);
    for (size_t block = 0; status == PHYFEC_SUCCESS && block < split->blocks; block++) {
        const size_t shortened = shortened_in(s, split, block);
        for (size_t i = 0; i < s->payload_bits; i++)
            s->payload[i] = s->payload_turn[i] >= shortened ? *message++ : 0;
        phyfec_code_encode(s->code, s->payload, 1, s->coded, NULL);
        coded = drop_shortened(s->coded, s->coded_turn, s->coded_bits, shortened, coded);
    }
    return status;
}

/* A shortened bit is scrambled like any other. The infinities are kept for those bits. */
static void restore_block(const phyfec_splitter *s, phyfec_soft *soft, size_t shortened, float *out)
{
    const uint8_t *scrambling = code_scrambler(s->code)->sequence;
    const float most = code_finds_sign(s->code) ? 0x1p100f : INFINITY;
    size_t used = 0;
    for (size_t i = 0; i < s->coded_bits; i++) {
        if (s->coded_turn[i] < shortened) {
            out[i] = scrambling && scrambling[i] ? INFINITY : -INFINITY;
            continue;
        }
        const float value = soft_at(*soft, used++);
        out[i] = isinf(value) ? copysignf(most, value) : value;
    }
    *soft = phyfec_soft_skip(*soft, used);
}

static bool check_zeros(const phyfec_splitter *s, const uint8_t *payload, size_t shortened,
                        phyfec_result *result)
{
    uint8_t wrong = 0;
    for (size_t i = 0; i < s->payload_bits; i++)
        wrong |= payload[i] & (s->payload_turn[i] < shortened);
    if (wrong && result->verdict == PHYFEC_OK)
        result->verdict = PHYFEC_FALSE_DETECTION;
    return !wrong;
}

static void decode_shortened(phyfec_splitter *s, const phyfec_split *split, phyfec_soft soft,
                             uint8_t *message, phyfec_result *results)
{
    for (size_t first = 0; first < split->blocks; first += s->batch) {
        const size_t count = size_min(s->batch, split->blocks - first);
        for (size_t i = 0; i < count; i++)
            restore_block(s, &soft, shortened_in(s, split, first + i), s->soft + i * s->coded_bits);
        code_own_certainties(s->code, true);
        phyfec_code_decode(s->code, phyfec_soft_float32(s->soft), count, s->payload,
                           results + first);
        code_own_certainties(s->code, false);
        bool intact = true;
        for (size_t i = 0; i < count; i++) {
            const uint8_t *payload = s->payload + i * s->payload_bits;
            const size_t shortened = shortened_in(s, split, first + i);
            intact = check_zeros(s, payload, shortened, &results[first + i]);
            message = drop_shortened(payload, s->payload_turn, s->payload_bits, shortened, message);
        }
        if (intact && first + count < split->blocks)
            phyfec_code_hold(s->code, results + first + count - 1);
    }
}

static phyfec_result summarise(const phyfec_result *results, size_t blocks)
{
    size_t chosen = 0;
    while (chosen < blocks && phyfec_verdict_accepted(results[chosen].verdict))
        chosen++;
    phyfec_result summary = results[chosen < blocks ? chosen : 0];
    for (const phyfec_result *r = results; r < results + blocks; r++) {
        summary.iterations =
            r->iterations > summary.iterations ? r->iterations : summary.iterations;
        summary.margin = fminf(summary.margin, r->margin);
        summary.reliability = fminf(summary.reliability, r->reliability);
    }
    return summary;
}

phyfec_result phyfec_splitter_decode(phyfec_splitter *s, const phyfec_split *split,
                                     phyfec_soft soft, uint8_t *message, phyfec_result *results)
{
    if (!is_whole(s, split))
        decode_shortened(s, split, soft, message, results);
    else
        phyfec_code_decode(s->code, soft, split->blocks, message, results);
    return summarise(results, split->blocks);
}

void phyfec_splitter_destroy(phyfec_splitter *s)
{
    if (s)
        arena_destroy(s->arena);
}
