/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "base/dematcher.h"
#include "base/sizes.h"
#include "stages/matchers/kind.h"

#include <math.h>
#include <phyfec/rate_matcher.h>

extern const matcher_kind lte_conv_matcher, nr_polar_matcher, congruential_matcher, nr_ldpc_matcher,
    lte_turbo_matcher;

static const matcher_kind *const kinds[] = {&lte_conv_matcher, &nr_polar_matcher,
                                            &congruential_matcher, &nr_ldpc_matcher,
                                            &lte_turbo_matcher};

struct phyfec_rate_matcher {
    arena *arena;
    const rate_map *map;
    const dematcher *dematcher;
};

const phyfec_family *phyfec_rate_matcher_kind_at(size_t index)
{
    return index < COUNT_OF(kinds) ? &kinds[index]->about : NULL;
}

phyfec_rate_matcher *phyfec_rate_matcher_create(const char *description, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    const key_values *keys =
        keys_parse(a, description, "rate matcher", phyfec_rate_matcher_kind_at);
    const rate_map *map = keys ? ((const matcher_kind *)keys_family(keys))->create(a, keys) : NULL;
    phyfec_rate_matcher *matcher = map ? ARENA_NEW(a, phyfec_rate_matcher, 1) : NULL;
    if (matcher)
        *matcher = (phyfec_rate_matcher){a, map, dematcher_create(a, map)};
    return arena_finish(a, matcher);
}

size_t phyfec_rate_matcher_codeword_bits(const phyfec_rate_matcher *matcher)
{
    return matcher->map->codeword_bits;
}

size_t phyfec_rate_matcher_sent_bits(const phyfec_rate_matcher *matcher)
{
    return matcher->map->sent_bits;
}

void phyfec_rate_match(const phyfec_rate_matcher *matcher, const uint8_t *codeword, uint8_t *sent)
{
    rate_map_select(matcher->map, codeword, sent);
}

void phyfec_rate_dematch(const phyfec_rate_matcher *matcher, phyfec_soft received, float *codeword)
{
    dematcher_run(matcher->dematcher, received, codeword);
    for (size_t i = 0; i < matcher->map->zero_count; i++)
        codeword[matcher->map->zeros[i]] = -INFINITY;
}

void phyfec_rate_matcher_destroy(phyfec_rate_matcher *matcher)
{
    if (matcher)
        arena_destroy(matcher->arena);
}
