/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"

#include "base/sizes.h"
#include "code/code.h"
#include "ldpc/belief.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_MARGIN 3.0f

extern const code_family wifi_ldpc_family, ldpc_family, nr_ldpc_family;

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
    info->payload_bits = guard_payload_bits(g);
    info->coded_bits = g->sent.total;
    info->figures = FIGURE(ITERATIONS) | (coder->margin ? FIGURE(MARGIN) : 0) |
                    (coder->ids ? FIGURE(BLOCK_ID) : 0);
    info_add_detail(info, "n", "%zu", g->n);
    info_add_detail(info, "k", "%zu", g->information.total);
    info_add_detail(info, "lifting_size", "%zu", coder->engine->h->z);
    add_runs(info, "information_at", &g->information);
    add_positions(info, g->crc ? "crc_at" : "id_at", g->order, g->field_bits);
    add_positions(info, "known_at", g->order + g->field_bits, g->known_bits);
    add_positions(info, "shortened_at", g->order + g->field_bits + g->known_bits,
                  g->shortened_bits);
}

static void *with_lead(arena *a, size_t n)
{
    char *bytes = ARENA_NEW(a, char, SYNC_LEAD + n);
    return bytes ? bytes + SYNC_LEAD : NULL;
}

static void create_sync_tests(arena *a, ldpc_coder *coder)
{
    int8_t *blank = ARENA_NEW(a, int8_t, coder->guard->n);
    if (!blank)
        return;
    guard_blank(coder->guard, blank);
    guard_blank(coder->guard, coder->values);
    coder->slip = slip_create(a, coder->engine);
    coder->inversion = inversion_create(a, coder->engine, blank);
}

static void create_batch(arena *a, ldpc_coder *coder)
{
    coder->batch = ldpc_batch_create(a, coder->engine);
    for (size_t lane = 0; coder->batch && lane < ldpc_batch_lanes(coder->batch); lane++)
        if ((coder->lane_values[lane] = with_lead(a, coder->guard->n)))
            guard_blank(coder->guard, coder->lane_values[lane]);
}

/* Whether the payload is the information, and whole blocks are sent from some one to the last. */
static bool is_bare(const ldpc_coder *coder)
{
    const guard_layout *g = coder->guard;
    const size_t unsent = g->n - g->sent.total;
    return coder->engine->qc_encoder && g->payload.total == coder->engine->k &&
           g->sent.runs->start == unsent && unsent % coder->engine->h->z == 0;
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
                          .shortens_last = keys_is(keys, "split", "last"),
                          .received = ARENA_NEW(a, int8_t, n),
                          .values = with_lead(a, n),
                          .word = with_lead(a, n)};
    if (arena_ok(a) && keys_given(keys, "words"))
        design = design_read(a, keys_text(keys, "words"), h, coder->engine->parity);
    if (!arena_ok(a) || !ldpc_coder_read_plan(a, keys, design, coder))
        return NULL;
    coder->guard = guard_create(a, &coder->plan);
    if (!coder->guard || !ldpc_coder_read_ids(a, keys, coder) ||
        !create_margin(a, keys, design, coder))
        return NULL;
    create_sync_tests(a, coder);
    create_batch(a, coder);
    coder->bare = is_bare(coder);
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
    if (coder->basis)
        payload = basis_apply(coder->basis, payload);
    if (coder->bare) {
        qc_encode(e->qc_encoder, payload, g->sent.runs->start / e->h->z, e->h->qc->columns, coded);
        return;
    }
    guard_insert(g, payload, (uint32_t)id, coder->word);
    engine_encode(coder->engine, coder->word);
    runs_gather(&g->sent, coder->word, coded);
}

size_t ldpc_coder_encode_batch(void *state, const uint8_t *payload, size_t count, uint8_t *coded)
{
    const ldpc_coder *coder = state;
    const ldpc_engine *e = coder->engine;
    if (!coder->bare || coder->basis)
        return 0;
    return qc_encode_together(e->qc_encoder, payload, count,
                              coder->guard->sent.runs->start / e->h->z, coded);
}

block_ids *ldpc_coder_ids(void *state) { return ((ldpc_coder *)state)->ids; }

/* Of the guard bits, only those that are always 0 count as known. */
soft_pass *ldpc_coder_create_soft(arena *a, void *state)
{
    const ldpc_coder *coder = state;
    const guard_layout *g = coder->guard;
    rate_map *map = rate_map_create(a, g->n, g->sent.total);
    if (!map)
        return NULL;
    for (size_t run = 0, at = 0; run < g->sent.count; run++)
        for (uint32_t i = 0; i < g->sent.runs[run].length; i++)
            map->source[at++] = g->sent.runs[run].start + i;
    for (size_t i = g->field_bits; i < g->field_bits + g->known_bits + g->shortened_bits; i++)
        if (!g->pattern[i])
            map->zeros[map->zero_count++] = g->order[i];
    return soft_pass_through(a, map, belief_pass_create(a, coder->engine->h, coder->iterations));
}

ldpc_coder *ldpc_coder_of(phyfec_code *code)
{
    ldpc_coder *coder = code_state(code, &wifi_ldpc_family);
    coder = coder ? coder : code_state(code, &nr_ldpc_family);
    coder = coder ? coder : code_state(code, &ldpc_family);
    return coder && !coder->basis ? coder : NULL;
}

ldpc_coder *ldpc_coder_from_description(arena *a, const char *description)
{
    phyfec_code *code = code_create_in(a, description);
    if (!code)
        return NULL;
    if (!ldpc_coder_of(code) && code_state(code, &ldpc_family))
        arena_refuse(a, "this needs the payload to stand in rising columns of the codeword");
    else if (!ldpc_coder_of(code))
        arena_refuse(a, "this needs a wifi-ldpc, nr-ldpc or ldpc code, not %s",
                     phyfec_code_describe(code)->family->name);
    return ldpc_coder_of(code);
}

void ldpc_coder_expect_losses(ldpc_coder *coder)
{
    if (coder->ids)
        coder->ids->always_lossy = true;
}
