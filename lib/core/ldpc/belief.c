/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/belief.h"

#include "base/sizes.h"

#include <string.h>

#define SETTLED 0.005f

typedef struct {
    soft_pass pass;
    belief_state state;
    const belief_kernels *kernels;
    int iterations;
} belief_pass;

static void run(soft_pass *pass, const float *in, float *out)
{
    const belief_pass *p = (const belief_pass *)pass;
    memcpy(out, in, p->state.plan->n * sizeof *in);
    memset(p->state.messages, 0, p->state.plan->ones * sizeof *in);
    for (int i = 0; i < p->iterations && p->kernels->iterate(&p->state, out) > SETTLED; i++) {
    }
}

soft_pass *belief_pass_create(arena *a, const ldpc_matrix *h, int iterations)
{
    const size_t heaviest = lists_longest(&h->rows);
    belief_pass *p = ARENA_NEW(a, belief_pass, 1);
    if (!p)
        return NULL;
    *p = (belief_pass){{run},
                       {sparse_decoder_create(a, h), ARENA_NEW(a, float, lists_total(&h->rows)),
                        ARENA_NEW(a, float, 2 * BELIEF_LANES * heaviest)},
                       KERNEL_PICK(belief_ops, arena_isa(a)),
                       iterations};
    return arena_ok(a) ? &p->pass : NULL;
}
