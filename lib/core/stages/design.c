/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"
#include "guard/choose.h"
#include "guard/observed.h"
#include "guard/search.h"

#include <string.h>

struct phyfec_design {
    arena *arena, *choice; /* the second holds the last choice of positions */
    const ldpc_coder *coder;
    word_search *search;
    word_set *found;
    phyfec_design_words words;
    const observed_error *observed;
};

static phyfec_design *build(arena *a, const char *description, uint64_t seed)
{
    const ldpc_coder *coder = ldpc_coder_from_description(a, description);
    phyfec_design *design = coder ? ARENA_NEW(a, phyfec_design, 1) : NULL;
    if (!design)
        return NULL;
    const ldpc_matrix *h = coder->engine->h;
    *design = (phyfec_design){a,
                              NULL,
                              coder,
                              search_create(a, h, seed),
                              word_set_create(a, h),
                              {.n = h->columns.count, .k = coder->engine->k, .z = h->z},
                              NULL};
    return design;
}

phyfec_design *phyfec_design_create(const char *description, uint64_t seed, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description, seed)) : NULL;
}

const phyfec_design_words *phyfec_design_search(phyfec_design *design, size_t trials)
{
    for (size_t i = 0; i < trials; i++)
        search_try(design->search, design->found);
    design->words.trials += trials;
    design->words.word_count = design->found->count;
    design->words.words = design->found->words;
    return &design->words;
}

phyfec_status phyfec_design_observe(phyfec_design *design, const uint16_t *positions, size_t count,
                                    phyfec_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (positions[i] >= design->words.n)
            return error_set(error, PHYFEC_BAD_ARGUMENT, "position %d is not from 0 to %zu",
                             positions[i], design->words.n - 1);
    observed_error *seen = arena_alloc(design->arena, 1, sizeof *seen + count * sizeof *positions);
    if (!seen)
        return error_set(error, PHYFEC_NO_RESOURCES, "no memory for another observed error");
    seen->earlier = design->observed;
    seen->count = count;
    if (count)
        memcpy(seen->positions, positions, count * sizeof *positions);
    design->observed = seen;
    return PHYFEC_SUCCESS;
}

static const phyfec_design_guard *choose(arena *a, const phyfec_design *design, size_t least)
{
    const ldpc_coder *coder = design->coder;
    const uint8_t *parity = coder->engine->parity;
    const phyfec_design_guard own = {coder->given_positions, 0, coder->plan.positions};
    const phyfec_design_guard *given =
        design->observed ? choose_from_observed(a, design->observed, parity, design->words.n, &own)
                         : &own;
    phyfec_design_guard *guard =
        given ? choose_positions(a, design->found, parity, given, least) : NULL;
    if (guard && design->observed)
        guard->cover = given->count;
    return guard;
}

const phyfec_design_guard *phyfec_design_choose(phyfec_design *design, size_t least,
                                                phyfec_error *error)
{
    arena_destroy(design->choice);
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    const phyfec_design_guard *guard = a ? choose(a, design, least) : NULL;
    design->choice = a ? arena_finish(a, guard ? a : NULL) : NULL;
    return design->choice ? guard : NULL;
}

void phyfec_design_destroy(phyfec_design *design)
{
    if (!design)
        return;
    arena_destroy(design->choice);
    arena_destroy(design->arena);
}
