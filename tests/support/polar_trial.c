/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/polar_trial.h"

#include "base/crc.h"
#include "support/channel.h"
#include "support/polar_reference.h"

#include <math.h>
#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const polar_trial *trial;
    phyfec_code *fast;
    polar_code *plain;
    const crc_table *crc;
    uint8_t *payload, *codeword, *decoded;
    float *llrs;
} rig;

/* The same seed gives the same fading and noise at any Es/N0. */
static void receive(const rig *r, uint64_t seed, double esn0_db)
{
    const double variance = 0.5 * pow(10, -esn0_db / 10);
    for (size_t i = 0; i < r->trial->n; i++) {
        const double uniform = (random_below(&seed, 1 << 24) + 0.5) / (1 << 24);
        const double gain = r->trial->fading ? sqrt(-log(uniform)) : 1;
        const double y = gain * (2 * r->codeword[i] - 1) + sqrt(variance) * channel_gaussian(&seed);
        r->llrs[i] = (float)(2 * gain * y / variance);
    }
}

static bool fast_fails(const rig *r)
{
    phyfec_result result;
    phyfec_code_decode(r->fast, phyfec_soft_float32(r->llrs), 1, r->decoded, &result);
    return !phyfec_verdict_accepted(result.verdict) ||
           memcmp(r->decoded, r->payload, r->trial->payload_bits) != 0;
}

static bool plain_fails(const rig *r)
{
    const polar_trial *t = r->trial;
    const size_t count = reference_decode(r->plain, r->llrs, t->list, t->exact, r->decoded);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bits = r->decoded + i * r->plain->k;
        if (!crc_mismatch(r->crc, bits, t->payload_bits))
            return memcmp(bits, r->payload, t->payload_bits) != 0;
    }
    return true;
}

static rig make_rig(arena *a, const polar_trial *t)
{
    static const char *const crc_names[] = {"none", "6",   "8",   "11", "16",
                                            "24a",  "24b", "24c", "32"};
    const size_t k = t->payload_bits + phyfec_crc_length(t->crc);
    const uint32_t *order = polar_rank(a, t->n, POLAR_GA, polar_default_design(POLAR_GA, t->n, k));
    char description[100];
    snprintf(description, sizeof description,
             "polar:n=%zu,payload=%zu,crc=%s,list=%u,construction=ga", t->n, t->payload_bits,
             crc_names[t->crc], t->list);
    const rig r = {t,
                   phyfec_code_create(description, NULL),
                   polar_code_create(a, t->n, polar_roles(a, t->n, order, k)),
                   crc_create(a, t->crc),
                   ARENA_NEW(a, uint8_t, k),
                   ARENA_NEW(a, uint8_t, t->n),
                   ARENA_NEW(a, uint8_t, k * t->list),
                   ARENA_NEW(a, float, t->n)};
    if (!r.fast || !arena_ok(a))
        abort();
    return r;
}

polar_trial_errors polar_trial_run(const polar_trial *trial)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    const rig r = make_rig(a, trial);
    polar_trial_errors errors = {0};
    uint64_t seed = 1;
    for (size_t frame = 0; frame < trial->frames; frame++) {
        channel_random_bits(&seed, trial->payload_bits, r.payload);
        phyfec_code_encode(r.fast, r.payload, 1, r.codeword, NULL);
        const uint64_t noise = random_next(&seed);
        receive(&r, noise, trial->esn0_db);
        errors.plain += plain_fails(&r);
        errors.fast += fast_fails(&r);
        receive(&r, noise, trial->esn0_db + 0.05);
        errors.fast_helped += fast_fails(&r);
    }
    phyfec_code_destroy(r.fast);
    arena_destroy(a);
    return errors;
}
