/* SPDX-License-Identifier: GPL-3.0-or-later */
/* phyfec/sliding.h: the words of a `sliding-polar` code one at a time, as symbols. */
#include "base/bits.h"
#include "base/rescale.h"
#include "code/code.h"
#include "families/sliding_polar.h"

#include <phyfec/sliding.h>
#include <string.h>

#define SUBJECT "sliding-polar"

struct phyfec_sliding {
    arena *arena;
    phyfec_sliding_info info;
    sliding_window *window;
    const scrambler *scrambler;
    bool finds_sign;
    uint8_t *codeword, *b;
    float *prepared, *trial;
};

static phyfec_sliding *build(arena *a, const char *description)
{
    const key_values *keys = keys_parse_as(a, description, &sliding_polar_family.about);
    arena_set_subject(a, NULL);
    phyfec_code *code = keys ? code_create_in(a, description) : NULL;
    phyfec_sliding *s = code ? ARENA_NEW(a, phyfec_sliding, 1) : NULL;
    if (!s)
        return NULL;
    const phyfec_code_info *info = phyfec_code_describe(code);
    sliding_window *w = code_state(code, &sliding_polar_family);
    *s = (phyfec_sliding){a,
                          {info->description, w->a_bits, w->b_bits, w->shared_bits, w->first_bits,
                           w->second_bits, info->figures},
                          w,
                          code_scrambler(code),
                          code_finds_sign(code),
                          ARENA_NEW(a, uint8_t, info->coded_bits),
                          ARENA_NEW(a, uint8_t, w->b_bits),
                          ARENA_NEW(a, float, info->coded_bits),
                          ARENA_NEW(a, float, info->coded_bits)};
    return s;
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
    memcpy(w->window->messages, a, w->info.a_bits);
    memcpy(w->window->messages + w->info.a_bits, shared, w->info.shared_bits);
    polar_block_encode(w->window->first, w->window->messages, w->codeword);
    scrambler_send(w->scrambler, 0, w->info.first_bits, w->codeword);
    modulate(w->codeword, w->info.first_bits, w->window->amplitudes[0], symbols);
    return PHYFEC_SUCCESS;
}

phyfec_status phyfec_sliding_encode_second(phyfec_sliding *w, const uint8_t *b, float *symbols,
                                           phyfec_error *error)
{
    const phyfec_status status =
        bits_check(arena_isa(w->arena), SUBJECT " message B", b, w->info.b_bits, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    second_word_encode(w->window->second, b, w->codeword);
    scrambler_send(w->scrambler, w->info.first_bits, w->info.second_bits, w->codeword);
    modulate(w->codeword, w->info.second_bits, w->window->amplitudes[1], symbols);
    return PHYFEC_SUCCESS;
}

/* The views of a word that are worth decoding: as it is and at other scales, with each sign
 * allowed. */
typedef struct {
    phyfec_soft soft;
    size_t count, information_bits, given;
    rescale_plan plan;
} views;

static bool next_view(phyfec_sliding *w, views *v, phyfec_soft *view)
{
    const soft_kernels *kernels = w->scrambler->kernels;
    const size_t signs = w->finds_sign ? 2 : 1, scale = v->given / signs;
    const double sign = v->given++ % signs ? -1 : 1;
    if (scale == 1 && sign > 0)
        v->plan = rescale_plan_for(kernels, v->soft, v->count, v->information_bits, false);
    if (scale > v->plan.count)
        return false;
    *view = v->soft;
    if (scale || sign < 0) {
        kernels->scale(v->soft, v->count, sign * (scale ? v->plan.gains[scale - 1] : 1), w->trial);
        *view = scale ? soft_llrs(w->trial) : soft_like(v->soft, w->trial);
    }
    return true;
}

void phyfec_sliding_decode_first(phyfec_sliding *w, phyfec_soft soft, uint8_t *a,
                                 phyfec_result *a_result, uint8_t *copy, phyfec_result *copy_result)
{
    const phyfec_sliding_info *info = &w->info;
    views v = {scrambler_receive(w->scrambler, 0, info->first_bits, soft, w->prepared),
               info->first_bits,
               info->a_bits + info->shared_bits,
               0,
               {0}};
    for (int best = -1; best < 2 && next_view(w, &v, &soft);) {
        phyfec_result results[2];
        sliding_decode_first(w->window, soft, results);
        const int accepted = phyfec_verdict_accepted(results[0].verdict) +
                             phyfec_verdict_accepted(results[1].verdict);
        if (accepted <= best)
            continue;
        best = accepted;
        memcpy(a, w->window->messages, info->a_bits);
        memcpy(copy, w->window->messages + info->a_bits, info->shared_bits);
        *a_result = results[0];
        *copy_result = results[1];
    }
}

bool phyfec_sliding_decode_second(phyfec_sliding *w, phyfec_soft soft, const uint8_t *copy,
                                  uint8_t *b, phyfec_result *result)
{
    const phyfec_sliding_info *info = &w->info;
    views v = {
        scrambler_receive(w->scrambler, info->first_bits, info->second_bits, soft, w->prepared),
        info->second_bits,
        info->b_bits,
        0,
        {0}};
    while (next_view(w, &v, &soft)) {
        phyfec_result found;
        const bool helped = second_word_decode(w->window->second, soft, copy, w->b, &found);
        if (v.given == 1 || phyfec_verdict_accepted(found.verdict)) {
            memcpy(b, w->b, info->b_bits);
            *result = found;
        }
        if (phyfec_verdict_accepted(found.verdict))
            return helped;
    }
    return false;
}

void phyfec_sliding_destroy(phyfec_sliding *w)
{
    if (w)
        arena_destroy(w->arena);
}
