/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"

#include "base/sizes.h"
#include "code/code.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_MARGIN 3.0f

extern const code_family wifi_ldpc_family, ldpc_family;

static bool create_margin(arena *a, const key_values *keys, const guard_design *design,
                          ldpc_coder *coder)
{
    if (keys_is(keys, "margin", "off"))
        return true;
    const float threshold =
        keys_is(keys, "margin", "on") ? DEFAULT_MARGIN : (float)keys_real(keys, "margin");
    coder->margin = margin_create(a, coder->engine, design, threshold);
    return coder->margin;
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

static void describe(const ldpc_coder *coder, phyfec_code_info *info)
{
    const guard_layout *g = coder->guard;
    info->payload_bits = g->payload.total;
    info->coded_bits = g->sent.total;
    info->figures = FIGURE(ITERATIONS) | (coder->margin ? FIGURE(MARGIN) : 0) |
                    (g->kind == GUARD_BLOCK_ID ? FIGURE(BLOCK_ID) : 0);
    info_add_detail(info, "n", "%zu", g->n);
    info_add_detail(info, "k", "%zu", g->information.total);
    info_add_detail(info, "lifting_size", "%zu", coder->engine->h->z);
    add_runs(info, "information_at", &g->information);
    add_positions(info, g->crc ? "crc_at" : "id_at", g->order, g->field_bits);
    add_positions(info, "known_at", g->order + g->field_bits, g->known_bits);
    add_positions(info, "shortened_at", g->order + g->field_bits + g->known_bits,
                  g->shortened_bits);
}

ldpc_coder *ldpc_coder_create(arena *a, const key_values *keys, const ldpc_matrix *h,
                              const guard_design *design, phyfec_code_info *info)
{
    const size_t n = h->columns.count;
    ldpc_coder *coder = ARENA_NEW(a, ldpc_coder, 1);
    if (!coder)
        return NULL;
    *coder = (ldpc_coder){.engine = engine_create(a, h),
                          .iterations = (int)keys_size(keys, "iterations"),
                          .received = ARENA_NEW(a, int8_t, n),
                          .values = ARENA_NEW(a, int8_t, n),
                          .word = ARENA_NEW(a, uint8_t, n)};
    if (arena_ok(a) && keys_given(keys, "words"))
        design = design_read(a, keys_text(keys, "words"), h, coder->engine->parity);
    if (!arena_ok(a) || !ldpc_coder_read_plan(a, keys, design, coder))
        return NULL;
    coder->guard = guard_create(a, &coder->plan);
    if (!coder->guard || !ldpc_coder_read_ids(a, keys, coder) ||
        !create_margin(a, keys, design, coder))
        return NULL;
    const size_t k = coder->engine->k;
    coder->bits_read = coder->margin || memchr(coder->engine->parity, 1, k) ? n : k;
    coder->bare = coder->engine->qc_encoder && coder->engine->qc_decoder && !coder->margin &&
                  coder->guard->payload.total == k && coder->guard->sent.total == n;
    describe(coder, info);
    if (coder->margin)
        info_add_detail(info, "margin_orbits", "%zu", design ? design->word_count : 0);
    return coder;
}

void ldpc_coder_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    ldpc_coder *coder = state;
    const guard_layout *g = coder->guard;
    const ldpc_engine *e = coder->engine;
    if (coder->bare) {
        qc_encode(e->qc_encoder, payload, 0, e->h->qc->columns, coded);
        return;
    }
    guard_insert(g, payload, id, coder->word);
    engine_encode(coder->engine, coder->word);
    runs_gather(&g->sent, coder->word, coded);
}

/* From what was sent to a value for each column, where the two differ. */
static const int8_t *expand(ldpc_coder *coder)
{
    if (coder->guard->sent.total == coder->guard->n)
        return coder->received;
    guard_expand(coder->guard, coder->received, coder->values);
    return coder->values;
}

/* The decoder's input; or NULL, with the frame settled, if too little is known to fix a codeword.
 */
static const int8_t *take_frame(ldpc_coder *coder, const code_frame *frame)
{
    const guard_layout *g = coder->guard;
    const bool enough = engine_quantise(coder->engine, frame->soft, g->sent.total,
                                        g->information.total - g->shortened_bits, coder->received);
    const int8_t *values = expand(coder);
    if (enough)
        return values;
    for (size_t i = 0; i < g->n; i++)
        coder->word[i] = values[i] > 0;
    runs_gather(&g->payload, coder->word, frame->payload);
    frame->result->verdict = PHYFEC_NO_SIGNAL;
    return NULL;
}

static void test_margin(ldpc_coder *coder, const code_frame *frame, const uint8_t *word)
{
    phyfec_result *result = frame->result;
    const soft_level level =
        soft_normalise(coder->engine->soft, frame->soft, coder->guard->sent.total, MARGIN_TYPICAL,
                       MARGIN_LIMIT, coder->received);
    const size_t known = level.known + coder->guard->shortened_bits;
    if (margin_start(coder->margin, expand(coder), known, word, result->iterations))
        margin_challenge(coder->margin, take_frame(coder, frame), word);
    margin_judge(coder->margin, result);
}

static void settle(ldpc_coder *coder, const code_frame *frame, const uint8_t *word,
                   ldpc_outcome outcome)
{
    phyfec_result *result = frame->result;
    const bool intact = guard_extract(coder->guard, word, frame->payload, &result->block_id);
    result->iterations = outcome.iterations;
    result->verdict =
        outcome.verdict == PHYFEC_OK && !intact ? PHYFEC_FALSE_DETECTION : outcome.verdict;
    if (result->verdict == PHYFEC_OK && coder->margin)
        test_margin(coder, frame, word);
}

void ldpc_coder_decode(void *state, const code_frame *frame)
{
    ldpc_coder *coder = state;
    const int8_t *values = take_frame(coder, frame);
    if (!values)
        return;
    const ldpc_outcome outcome =
        engine_decode(coder->engine, values, coder->iterations, coder->bits_read,
                      coder->bare ? frame->payload : coder->word);
    frame->result->verdict = outcome.verdict;
    frame->result->iterations = outcome.iterations;
    if (!coder->bare)
        settle(coder, frame, coder->word, outcome);
}

typedef struct {
    ldpc_coder *coder;
    const code_frame *first;
} batch;

static code_frame frame_at(const batch *b, size_t index)
{
    const guard_layout *g = b->coder->guard;
    return code_frame_skip(*b->first, index, g->sent.total, g->payload.total);
}

static const int8_t *fetch(void *user, size_t index)
{
    const batch *b = user;
    const code_frame frame = frame_at(b, index);
    return take_frame(b->coder, &frame);
}

static void deliver(void *user, size_t index, const uint8_t *word, ldpc_outcome outcome)
{
    const batch *b = user;
    const code_frame frame = frame_at(b, index);
    settle(b->coder, &frame, word, outcome);
}

size_t ldpc_coder_decode_batch(void *state, const code_frame *first, size_t count)
{
    batch b = {state, first};
    const sparse_frames frames = {fetch, deliver, &b};
    return engine_decode_batch(b.coder->engine, &frames, count, b.coder->iterations) ? count : 0;
}

void ldpc_coder_review(void *state, uint64_t first_id, phyfec_result *results, size_t frames)
{
    ldpc_coder *coder = state;
    if (coder->plan.kind == GUARD_BLOCK_ID)
        id_review(&coder->ids, first_id, results, frames);
}

ldpc_coder *ldpc_coder_of(phyfec_code *code)
{
    ldpc_coder *coder = code_state(code, &wifi_ldpc_family);
    return coder ? coder : code_state(code, &ldpc_family);
}

ldpc_coder *ldpc_coder_from_description(arena *a, const char *description)
{
    phyfec_code *code = code_create_in(a, description);
    if (!code)
        return NULL;
    if (!ldpc_coder_of(code))
        arena_refuse(a, "this needs a wifi-ldpc or ldpc code, not %s",
                     phyfec_code_describe(code)->family->name);
    return ldpc_coder_of(code);
}

void ldpc_coder_expect_losses(ldpc_coder *coder)
{
    if (!coder->ids_given)
        coder->ids.rule = ID_BY_NEIGHBOURS;
}
