/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "lte/turbo_pass.h"

#include "conv/output_pass.h"

typedef struct {
    soft_pass pass;
    const turbo_code *code;
    int iterations;
    soft_pass *inputs_only, *both; /* of one constituent code */
    float *added;                  /* by the other decoder, in the first's order */
    float *in, *out;               /* a step's systematic and parity values together */
} turbo_pass;

/* The last round also gives the parity bits and the tail. */
static void run_one(const turbo_pass *p, bool second, bool last, const float *in, float *out)
{
    const size_t k = p->code->k, tail = 3 * k + (second ? 2 * TURBO_TAIL : 0);
    for (size_t i = 0; i < k; i++) {
        const size_t bit = second ? p->code->interleaver[i] : i;
        p->in[2 * i] = soft_pass_clip(in[3 * bit] + p->added[bit]);
        p->in[2 * i + 1] = in[3 * i + 1 + second];
    }
    for (size_t i = 0; i < 2 * TURBO_TAIL; i++)
        p->in[2 * k + i] = in[tail + i];
    soft_pass *pass = last ? p->both : p->inputs_only;
    pass->run(pass, p->in, p->out);
    for (size_t i = 0; i < k; i++) {
        const size_t bit = second ? p->code->interleaver[i] : i;
        p->added[bit] = soft_pass_clip(p->out[2 * i] - p->in[2 * i]);
        out[3 * bit] = p->out[2 * i];
        out[3 * i + 1 + second] = p->out[2 * i + 1];
    }
    for (size_t i = 0; i < 2 * TURBO_TAIL; i++)
        out[tail + i] = p->out[2 * k + i];
}

static void run(soft_pass *pass, const float *in, float *out)
{
    const turbo_pass *p = (const turbo_pass *)pass;
    for (size_t i = 0; i < p->code->k; i++)
        p->added[i] = 0;
    for (int half = 0; half < 2 * p->iterations; half++)
        run_one(p, half % 2, half / 2 + 1 == p->iterations, in, out);
}

/* A recursive encoder has the trellis of the plain one with its feedback as an output. */
soft_pass *turbo_pass_create(arena *a, const turbo_code *code, int iterations)
{
    const conv_polynomials polynomials = {2, {013, 015}, .terminated = true};
    const conv_trellis *trellis = conv_trellis_create(a, &polynomials, code->k);
    turbo_pass *p = trellis ? ARENA_NEW(a, turbo_pass, 1) : NULL;
    if (!p)
        return NULL;
    *p = (turbo_pass){{run},
                      code,
                      iterations,
                      conv_output_pass_create(a, trellis, 1),
                      conv_output_pass_create(a, trellis, 2),
                      ARENA_NEW(a, float, code->k),
                      ARENA_NEW(a, float, 2 * trellis->steps),
                      ARENA_NEW(a, float, 2 * trellis->steps)};
    return arena_ok(a) ? &p->pass : NULL;
}

typedef struct {
    soft_pass pass;
    const lte_sch *sch;
    lte_transmission transmission;
    soft_pass **blocks;
} sch_pass;

static void run_blocks(soft_pass *pass, const float *in, float *out)
{
    const sch_pass *p = (const sch_pass *)pass;
    for (size_t r = 0, at = 0; r < p->sch->blocks;
         at += lte_sch_share(p->sch, p->transmission, r++))
        p->blocks[r]->run(p->blocks[r], in + at, out + at);
}

soft_pass *lte_sch_pass_create(arena *a, const lte_sch *sch, lte_transmission t)
{
    sch_pass *p = ARENA_NEW(a, sch_pass, 1);
    if (!p)
        return NULL;
    *p = (sch_pass){{run_blocks}, sch, t, ARENA_NEW(a, soft_pass *, sch->blocks)};
    for (size_t r = 0; arena_ok(a) && r < sch->blocks; r++) {
        const lte_block_shape *shape = lte_sch_shape(sch, r);
        const size_t e = lte_sch_share(sch, t, r);
        if (r && shape == lte_sch_shape(sch, r - 1) && e == lte_sch_share(sch, t, r - 1))
            p->blocks[r] = p->blocks[r - 1];
        else
            p->blocks[r] = soft_pass_through(
                a, lte_turbo_rate_map(a, &shape->buffer, shape->code->k, shape->fillers, t.rv, e),
                turbo_pass_create(a, shape->code, sch->iterations));
    }
    return arena_ok(a) ? &p->pass : NULL;
}
