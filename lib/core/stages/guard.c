/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"

#include <phyfec/guard.h>

struct phyfec_guard {
    arena *arena;
    ldpc_coder *coder;
    phyfec_guard_info info;
    uint8_t *bits; /* the caller's, cut down to their lowest */
};

static phyfec_guard *build(arena *a, const char *description)
{
    ldpc_coder *coder = ldpc_coder_from_description(a, description);
    phyfec_guard *guard = coder ? ARENA_NEW(a, phyfec_guard, 1) : NULL;
    if (!guard)
        return NULL;
    const guard_layout *g = coder->guard;
    ldpc_coder_expect_losses(coder);
    *guard = (phyfec_guard){a,
                            coder,
                            {guard_payload_bits(g), g->information.total, g->n, coder->ids},
                            ARENA_NEW(a, uint8_t, g->n)};
    return guard;
}

phyfec_guard *phyfec_guard_create(const char *description, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description)) : NULL;
}

const phyfec_guard_info *phyfec_guard_describe(const phyfec_guard *guard) { return &guard->info; }

static const uint8_t *lowest_bits(phyfec_guard *guard, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        guard->bits[i] = bytes[i] & 1;
    return guard->bits;
}

void phyfec_guard_insert(phyfec_guard *guard, const uint8_t *payload, size_t blocks,
                         uint64_t first_id, uint8_t *information)
{
    const guard_layout *g = guard->coder->guard;
    const block_ids *ids = guard->coder->ids;
    const size_t bits = guard->info.payload_bits;
    for (size_t i = 0; i < blocks; i++) {
        guard_insert(g, lowest_bits(guard, payload + i * bits, bits),
                     ids ? id_of_block(ids, first_id + i) : 0, guard->coder->word);
        runs_gather(&g->information, guard->coder->word, information + i * g->information.total);
    }
}

static phyfec_result check_block(phyfec_guard *guard, phyfec_guard_input input, const uint8_t *word,
                                 uint8_t *payload)
{
    const ldpc_coder *coder = guard->coder;
    const guard_layout *g = coder->guard;
    const bool whole = input == PHYFEC_GUARD_CODEWORD;
    if (!whole)
        runs_scatter(&g->information, word, coder->word);
    word = whole ? word : coder->word;
    phyfec_result result = {PHYFEC_OK};
    if (!guard_extract(g, word, payload, &result.block_id))
        result.verdict = PHYFEC_FALSE_DETECTION;
    if (whole && !matrix_accepts(coder->engine->h, word))
        result.verdict = PHYFEC_PARITY_FAILED;
    if (!whole && g->payload.total == g->information.total)
        result.verdict = PHYFEC_UNCHECKED;
    return result;
}

void phyfec_guard_check(phyfec_guard *guard, phyfec_guard_input input, const uint8_t *words,
                        size_t blocks, uint64_t first_id, uint8_t *payload, phyfec_result *results)
{
    const phyfec_guard_info *info = &guard->info;
    const size_t size =
        input == PHYFEC_GUARD_CODEWORD ? info->codeword_bits : info->information_bits;
    for (size_t i = 0; i < blocks; i++)
        results[i] = check_block(guard, input, lowest_bits(guard, words + i * size, size),
                                 payload + i * info->payload_bits);
    if (guard->coder->ids)
        id_review(guard->coder->ids, first_id, results, blocks);
}

bool phyfec_guard_hold(phyfec_guard *guard, phyfec_result *last)
{
    return guard->coder->ids && id_hold(guard->coder->ids, last);
}

void phyfec_guard_destroy(phyfec_guard *guard)
{
    if (guard)
        arena_destroy(guard->arena);
}
