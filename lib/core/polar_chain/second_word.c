/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The code and its CRC are linear. So help is a matter of taking the word of the shared bits alone
 * off the signal, and decoding what is left with those bits frozen at zero. */
#include "polar_chain/second_word.h"

#include "base/soft.h"
#include "polar_chain/positions.h"

#include <string.h>

struct second_word {
    second_word_spec spec;
    const soft_kernels *kernels;
    polar_block *alone, *helped;
    uint8_t *known, *known_word; /* the shared bits and then zeros, and their codeword */
    uint8_t *rest;
    float *soft;
};

second_word *second_word_create(arena *a, const second_word_spec *spec)
{
    second_word *w = ARENA_NEW(a, second_word, 1);
    bool *shared = ARENA_NEW(a, bool, spec->bits);
    if (!w || !shared)
        return NULL;
    for (size_t i = 0; i < spec->shared_bits; i++)
        shared[i] = true;
    polar_block_spec block = {.n = spec->n,
                              .transposed = spec->transposed,
                              .messages = {{spec->bits, spec->crc, 0}},
                              .receiver = spec->alone};
    block.positions =
        polar_deal_messages(a, &block, spec->ranked,
                            (polar_dealing){shared, spec->shared_on_weakest ? spec->shared_bits : 0,
                                            false, spec->crc_on_best});
    w->alone = polar_block_create(a, &block);
    block.taken_as_zero = shared;
    block.receiver = spec->helped;
    w->helped = polar_block_create(a, &block);
    w->spec = *spec;
    w->kernels = WIDE_PICK(soft_ops, arena_isa(a));
    w->known = ARENA_NEW(a, uint8_t, spec->bits);
    w->rest = ARENA_NEW(a, uint8_t, spec->bits);
    w->known_word = ARENA_NEW(a, uint8_t, spec->n);
    w->soft = ARENA_NEW(a, float, spec->n);
    return arena_ok(a) ? w : NULL;
}

void second_word_encode(second_word *w, const uint8_t *payload, uint8_t *codeword)
{
    polar_block_encode(w->alone, payload, codeword);
}

static bool decode_with(polar_block *block, phyfec_soft soft, uint8_t *payload,
                        phyfec_result *result)
{
    *result = (phyfec_result){0};
    polar_block_decode(block, soft, 1, payload, result);
    return phyfec_verdict_accepted(result->verdict);
}

static void flip_signs(const uint8_t *restrict word, size_t n, float *restrict soft)
{
    for (size_t i = 0; i < n; i++)
        soft[i] *= (float)(1 - 2 * word[i]);
}

/* With the copy in `known`. The rest of the payload is left in `rest`. */
static bool decode_helped(second_word *w, phyfec_soft soft, phyfec_result *result)
{
    polar_block_encode(w->alone, w->known, w->known_word);
    w->kernels->to_float(soft, w->spec.n, w->soft);
    flip_signs(w->known_word, w->spec.n, w->soft);
    return decode_with(w->helped, soft_like(soft, w->soft), w->rest, result);
}

/* Leaves `payload` and `result` as they are unless the word is accepted. */
static bool try_help(second_word *w, phyfec_soft soft, uint8_t *payload, phyfec_result *result)
{
    phyfec_result found;
    if (!decode_helped(w, soft, &found))
        return false;
    memcpy(w->rest, w->known, w->spec.shared_bits);
    memcpy(payload, w->rest, w->spec.bits);
    *result = found;
    return true;
}

/* Where a word passes alone against the copy and another passes with it, one of them has fooled
 * the CRC, and their fit does not tell which: the freer search always finds a close word. */
static bool has_rival(second_word *w, phyfec_soft soft, const uint8_t *payload)
{
    phyfec_result rival;
    return memcmp(payload, w->known, w->spec.shared_bits) != 0 && decode_helped(w, soft, &rival);
}

bool second_word_decode(second_word *w, phyfec_soft soft, const uint8_t *copy, uint8_t *payload,
                        phyfec_result *result)
{
    for (size_t i = 0; copy && i < w->spec.shared_bits; i++)
        w->known[i] = copy[i] != 0;
    if (copy && w->spec.help_first && try_help(w, soft, payload, result))
        return true;
    const bool passed = decode_with(w->alone, soft, payload, result);
    if (!copy || w->spec.help_first)
        return false;
    if (passed && has_rival(w, soft, payload))
        result->verdict = PHYFEC_AMBIGUOUS;
    return !passed && try_help(w, soft, payload, result);
}
