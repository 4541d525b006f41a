/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/ldpc_chain.h"

#include "base/sizes.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_MARGIN 3.0f

extern const code_family wifi_ldpc_family, ldpc_family;

static bool create_margin(arena *a, const key_values *keys, const guard_design *design,
                          ldpc_chain *chain)
{
    if (keys_is(keys, "margin", "off"))
        return true;
    const float threshold =
        keys_is(keys, "margin", "on") ? DEFAULT_MARGIN : (float)keys_real(keys, "margin");
    chain->margin = margin_create(a, chain->engine, design, threshold);
    return chain->margin;
}

/* As "0-11+13"; info_add_detail marks a text that is too long. */
static void add_runs(phyfec_code_info *info, const char *name, const column_runs *runs)
{
    char text[sizeof info->details->value + 32] = "";
    for (size_t i = 0, used = 0; i < runs->count && used <= sizeof info->details->value; i++) {
        const uint32_t first = runs->runs[i].start, last = first + runs->runs[i].length - 1;
        used += (size_t)sprintf(text + used, first < last ? "+%u-%u" : "+%u", first, last);
    }
    info_add_detail(info, name, "%s", text + 1);
}

static void add_positions(phyfec_code_info *info, const char *name, const uint16_t *positions,
                          size_t count)
{
    char text[sizeof info->details->value + 32] = "";
    for (size_t i = 0, used = 0; i < count && used <= sizeof info->details->value; i++)
        used += (size_t)sprintf(text + used, "+%d", positions[i]);
    if (count)
        info_add_detail(info, name, "%s", text + 1);
}

static void describe(const ldpc_chain *chain, phyfec_code_info *info)
{
    const guard_layout *g = chain->guard;
    info->payload_bits = g->payload.total;
    info->coded_bits = g->sent.total;
    info->figures = FIGURE(ITERATIONS) | (chain->margin ? FIGURE(MARGIN) : 0) |
                    (g->kind == GUARD_BLOCK_ID ? FIGURE(BLOCK_ID) : 0);
    info_add_detail(info, "n", "%zu", g->n);
    info_add_detail(info, "k", "%zu", g->information.total);
    info_add_detail(info, "lifting_size", "%zu", chain->engine->h->z);
    add_runs(info, "information_at", &g->information);
    add_positions(info, g->crc ? "crc_at" : "id_at", g->order, g->field_bits);
    add_positions(info, "known_at", g->order + g->field_bits, g->known_bits);
    add_positions(info, "shortened_at", g->order + g->field_bits + g->known_bits,
                  g->shortened_bits);
}

ldpc_chain *chain_create(arena *a, const key_values *keys, const ldpc_matrix *h,
                         const guard_design *design, phyfec_code_info *info)
{
    const size_t n = h->columns.count;
    ldpc_chain *chain = ARENA_NEW(a, ldpc_chain, 1);
    if (!chain)
        return NULL;
    *chain = (ldpc_chain){.engine = engine_create(a, h),
                          .iterations = (int)keys_size(keys, "iterations"),
                          .received = ARENA_NEW(a, int8_t, n),
                          .values = ARENA_NEW(a, int8_t, n),
                          .word = ARENA_NEW(a, uint8_t, n)};
    if (arena_ok(a) && keys_given(keys, "words"))
        design = design_read(a, keys_text(keys, "words"), h, chain->engine->parity);
    if (!arena_ok(a) || !chain_read_plan(a, keys, design, chain))
        return NULL;
    chain->guard = guard_create(a, &chain->plan);
    if (!chain->guard || !chain_read_ids(a, keys, chain) || !create_margin(a, keys, design, chain))
        return NULL;
    const size_t k = chain->engine->k;
    chain->bits_read = chain->margin || memchr(chain->engine->parity, 1, k) ? n : k;
    chain->bare = chain->engine->qc_encoder && chain->engine->qc_decoder && !chain->margin &&
                  chain->guard->payload.total == k && chain->guard->sent.total == n;
    describe(chain, info);
    if (chain->margin)
        info_add_detail(info, "margin_orbits", "%zu", design ? design->word_count : 0);
    return chain;
}

void chain_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    ldpc_chain *chain = state;
    const guard_layout *g = chain->guard;
    const ldpc_engine *e = chain->engine;
    if (chain->bare) {
        qc_encode(e->qc_encoder, payload, 0, e->h->qc->columns, coded);
        return;
    }
    guard_insert(g, payload, id, chain->word);
    engine_encode(chain->engine, chain->word);
    runs_gather(&g->sent, chain->word, coded);
}

/* From what was sent to a value for each column, where the two differ. */
static const int8_t *expand(ldpc_chain *chain)
{
    if (chain->guard->sent.total == chain->guard->n)
        return chain->received;
    guard_expand(chain->guard, chain->received, chain->values);
    return chain->values;
}

/* The decoder's input; or NULL, with the frame settled, if too little is known to fix a codeword.
 */
static const int8_t *take_frame(ldpc_chain *chain, const code_frame *frame)
{
    const guard_layout *g = chain->guard;
    const bool enough = engine_quantise(chain->engine, frame->soft, g->sent.total,
                                        g->information.total - g->shortened_bits, chain->received);
    const int8_t *values = expand(chain);
    if (enough)
        return values;
    for (size_t i = 0; i < g->n; i++)
        chain->word[i] = values[i] > 0;
    runs_gather(&g->payload, chain->word, frame->payload);
    frame->result->verdict = PHYFEC_NO_SIGNAL;
    return NULL;
}

static void test_margin(ldpc_chain *chain, const code_frame *frame, const uint8_t *word)
{
    phyfec_result *result = frame->result;
    const soft_level level =
        soft_normalise(chain->engine->soft, frame->soft, chain->guard->sent.total, MARGIN_TYPICAL,
                       MARGIN_LIMIT, chain->received);
    const size_t known = level.known + chain->guard->shortened_bits;
    if (margin_start(chain->margin, expand(chain), known, word, result->iterations))
        margin_challenge(chain->margin, take_frame(chain, frame), word);
    margin_judge(chain->margin, result);
}

static void settle(ldpc_chain *chain, const code_frame *frame, const uint8_t *word,
                   ldpc_outcome outcome)
{
    phyfec_result *result = frame->result;
    const bool intact = guard_extract(chain->guard, word, frame->payload, &result->block_id);
    result->iterations = outcome.iterations;
    result->verdict =
        outcome.verdict == PHYFEC_OK && !intact ? PHYFEC_FALSE_DETECTION : outcome.verdict;
    if (result->verdict == PHYFEC_OK && chain->margin)
        test_margin(chain, frame, word);
}

void chain_decode(void *state, const code_frame *frame)
{
    ldpc_chain *chain = state;
    const int8_t *values = take_frame(chain, frame);
    if (!values)
        return;
    const ldpc_outcome outcome =
        engine_decode(chain->engine, values, chain->iterations, chain->bits_read,
                      chain->bare ? frame->payload : chain->word);
    frame->result->verdict = outcome.verdict;
    frame->result->iterations = outcome.iterations;
    if (!chain->bare)
        settle(chain, frame, chain->word, outcome);
}

typedef struct {
    ldpc_chain *chain;
    const code_frame *first;
} batch;

static code_frame frame_at(const batch *b, size_t index)
{
    const guard_layout *g = b->chain->guard;
    return (code_frame){phyfec_soft_skip(b->first->soft, index * g->sent.total),
                        b->first->payload + index * g->payload.total, b->first->result + index,
                        b->first->id + index, NULL};
}

static const int8_t *fetch(void *user, size_t index)
{
    const batch *b = user;
    const code_frame frame = frame_at(b, index);
    return take_frame(b->chain, &frame);
}

static void deliver(void *user, size_t index, const uint8_t *word, ldpc_outcome outcome)
{
    const batch *b = user;
    const code_frame frame = frame_at(b, index);
    settle(b->chain, &frame, word, outcome);
}

size_t chain_decode_batch(void *state, const code_frame *first, size_t count)
{
    batch b = {state, first};
    const sparse_frames frames = {fetch, deliver, &b};
    return engine_decode_batch(b.chain->engine, &frames, count, b.chain->iterations) ? count : 0;
}

void chain_review(void *state, uint64_t first_id, phyfec_result *results, size_t frames)
{
    ldpc_chain *chain = state;
    if (chain->plan.kind == GUARD_BLOCK_ID)
        id_review(&chain->ids, first_id, results, frames);
}

ldpc_chain *chain_of(phyfec_code *code)
{
    ldpc_chain *chain = code_state(code, &wifi_ldpc_family);
    return chain ? chain : code_state(code, &ldpc_family);
}

static void release_code(void *code) { phyfec_code_destroy(code); }

ldpc_chain *chain_from_description(arena *a, const char *description)
{
    phyfec_error error;
    phyfec_code *code = phyfec_code_create(description, &error);
    if (!code)
        arena_fail(a, error.status, "%s", error.message);
    if (!code || !arena_adopt(a, release_code, code))
        return NULL;
    if (!chain_of(code))
        arena_refuse(a, "this needs a wifi-ldpc or ldpc code, not %s",
                     phyfec_code_describe(code)->family->name);
    return chain_of(code);
}

void chain_expect_losses(ldpc_chain *chain)
{
    if (!chain->ids_given)
        chain->ids.rule = ID_BY_NEIGHBOURS;
}
