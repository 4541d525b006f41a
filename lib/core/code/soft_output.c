/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/object.h"

#include <math.h>
#include <phyfec/soft_output.h>
#include <string.h>

#define MOST_LISTED_BITS 12
#define MOST_LISTED_VALUES (1 << 22)
#define FARTHEST 700 /* nats; a double holds e to minus this */

struct phyfec_soft_output {
    arena *arena;
    const phyfec_code *code;
    soft_pass *pass;
    float *in;
};

/* Sums over every codeword. */
typedef struct {
    soft_pass pass;
    size_t count, n;
    uint8_t *words;
    double *metrics, (*sums)[2];
} listing_pass;

static void run_listed(soft_pass *pass, const float *in, float *out)
{
    const listing_pass *p = (const listing_pass *)pass;
    double best = -INFINITY;
    for (size_t w = 0; w < p->count; w++) {
        p->metrics[w] = 0;
        for (size_t i = 0; i < p->n; i++)
            p->metrics[w] += (float)p->words[w * p->n + i] * in[i];
        best = fmax(best, p->metrics[w]);
    }
    memset(p->sums, 0, p->n * sizeof *p->sums);
    for (size_t w = 0; w < p->count; w++) {
        const double weight = exp(fmax(p->metrics[w] - best, -FARTHEST));
        for (size_t i = 0; i < p->n; i++)
            p->sums[i][p->words[w * p->n + i]] += weight;
    }
    for (size_t i = 0; i < p->n; i++)
        out[i] = (float)fmax(-FARTHEST, fmin(log(p->sums[i][1]) - log(p->sums[i][0]), FARTHEST));
}

static soft_pass *list_words(arena *a, const phyfec_code *code)
{
    const size_t k = code->info.payload_bits, n = code->info.coded_bits, count = (size_t)1 << k;
    listing_pass *p = ARENA_NEW(a, listing_pass, 1);
    if (!p)
        return NULL;
    *p = (listing_pass){{run_listed},
                        count,
                        n,
                        ARENA_NEW(a, uint8_t, count * n),
                        ARENA_NEW(a, double, count),
                        arena_alloc(a, n, sizeof *p->sums)};
    uint8_t *payload = ARENA_NEW(a, uint8_t, k);
    for (size_t w = 0; arena_ok(a) && w < count; w++) {
        for (size_t i = 0; i < k; i++)
            payload[i] = w >> i & 1;
        code->family->encode(code->workers->state, payload, 0, p->words + w * n);
    }
    return &p->pass;
}

static phyfec_soft_output *build(arena *a, const char *description)
{
    phyfec_soft_output *d = ARENA_NEW(a, phyfec_soft_output, 1);
    const phyfec_code *code = code_create_in(a, description);
    if (!d || !code)
        return NULL;
    const size_t k = code->info.payload_bits, n = code->info.coded_bits;
    *d = (phyfec_soft_output){a, code, NULL, ARENA_NEW(a, float, n)};
    arena_set_subject(a, code->info.family->name);
    if (code->to_invert)
        arena_refuse(a, "soft output needs the sign to be known, not polarity=any");
    else if (k <= MOST_LISTED_BITS && n << k <= MOST_LISTED_VALUES && !code->ids)
        d->pass = list_words(a, code);
    else if (code->family->create_soft)
        d->pass = code->family->create_soft(a, code->workers->state);
    else
        arena_refuse(
            a, "there is no soft output for this family. wifi-ldpc, nr-ldpc, ldpc, conv, tbcc, "
               "turbo and lte-sch have it, and a rate matcher can stand before them");
    return d;
}

phyfec_soft_output *phyfec_soft_output_create(const char *description, phyfec_error *error)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, description)) : NULL;
}

const phyfec_code_info *phyfec_soft_output_describe(const phyfec_soft_output *decoder)
{
    return &decoder->code->info;
}

void phyfec_soft_output_decode(phyfec_soft_output *decoder, phyfec_soft soft, size_t frames,
                               bool extrinsic, float *llrs)
{
    const scrambler *s = &decoder->code->scrambler;
    const size_t n = decoder->code->info.coded_bits;
    for (; frames--; soft = phyfec_soft_skip(soft, n), llrs += n) {
        s->kernels->scale(soft, n, s->llr > 0 ? s->llr : 1, decoder->in);
        for (size_t i = 0; i < n; i++)
            decoder->in[i] = soft_pass_clip(decoder->in[i]);
        if (s->sequence)
            s->kernels->flip(soft_llrs(decoder->in), n, s->sequence, decoder->in);
        decoder->pass->run(decoder->pass, decoder->in, llrs);
        for (size_t i = 0; extrinsic && i < n; i++)
            llrs[i] -= decoder->in[i];
        if (s->sequence)
            s->kernels->flip(soft_llrs(llrs), n, s->sequence, llrs);
    }
}

void phyfec_soft_output_destroy(phyfec_soft_output *decoder)
{
    if (decoder)
        arena_destroy(decoder->arena);
}
