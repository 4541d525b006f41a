/* SPDX-License-Identifier: GPL-3.0-or-later */
/* phyfec/polar.h. */
#include "polar/decoder.h"

#include <phyfec/polar.h>
#include <string.h>

#define SUBJECT "polar"

struct phyfec_polar {
    arena *arena;
    polar_code *code;
    polar_decoder *decoder;
    phyfec_polar_check check;
};

phyfec_status phyfec_polar_rank(size_t n, phyfec_polar_construction construction, double design,
                                uint32_t *order, phyfec_error *error)
{
    phyfec_error unseen;
    error = error ? error : &unseen;
    arena *a = arena_create(SUBJECT, PHYFEC_ISA_GENERIC, error);
    const uint32_t *ranked =
        a ? arena_finish(a, polar_rank(a, n, (polar_construction)construction, design)) : NULL;
    if (!ranked)
        return error->status;
    memcpy(order, ranked, n * sizeof *order);
    arena_destroy(a);
    return PHYFEC_SUCCESS;
}

static bool passes_check(void *context, size_t segment, const uint8_t *bits)
{
    const phyfec_polar_check *check = context;
    (void)segment;
    return check->passes(check->user, bits);
}

static phyfec_polar *build(arena *a, size_t n, const uint32_t *positions, size_t k, size_t list,
                           const phyfec_polar_check *check)
{
    if (check && (!check->passes || !check->bits || check->bits > k))
        arena_refuse(a, "a check needs a function and from 1 to k=%zu bits, not %u", k,
                     check->bits);
    phyfec_polar *polar = arena_ok(a) ? ARENA_NEW(a, phyfec_polar, 1) : NULL;
    if (!polar)
        return NULL;
    polar->arena = a;
    if (check)
        polar->check = *check;
    const polar_options options = {
        .segments = {{k, polar->check.bits, list}}, .test = passes_check, .context = &polar->check};
    polar->code = polar_code_create(a, n, polar_roles(a, n, positions, k));
    polar->decoder = polar_decoder_create(a, polar->code, &options);
    return polar;
}

phyfec_polar *phyfec_polar_create(size_t n, const uint32_t *positions, size_t k, size_t list,
                                  const phyfec_polar_check *check, phyfec_error *error)
{
    arena *a = arena_create(SUBJECT, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, n, positions, k, list, check)) : NULL;
}

phyfec_status phyfec_polar_encode(phyfec_polar *polar, const uint8_t *information,
                                  const uint8_t *frozen, uint8_t *codeword, phyfec_error *error)
{
    const phyfec_isa isa = arena_isa(polar->arena);
    phyfec_status status = bits_check(isa, SUBJECT, information, polar->code->k, error);
    if (status == PHYFEC_SUCCESS && frozen)
        status = bits_check(isa, SUBJECT " frozen values", frozen, polar->code->n, error);
    if (status == PHYFEC_SUCCESS)
        polar_encode(polar->code, information, frozen, codeword);
    return status;
}

phyfec_result phyfec_polar_decode(phyfec_polar *polar, phyfec_soft soft, const uint8_t *frozen,
                                  uint8_t *information)
{
    phyfec_result result = {0};
    polar_decode(polar->decoder, soft, frozen, information, &result);
    return result;
}

void phyfec_polar_destroy(phyfec_polar *polar)
{
    if (polar)
        arena_destroy(polar->arena);
}
