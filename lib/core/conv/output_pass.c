/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A terminated frame is decoded as a ring, closed by further steps whose outputs are surely those
 * of state 0. */
#include "conv/output_pass.h"

#include "conv/soft_output.h"

#include <string.h>

#define CLOSING 8 /* x memory: steps, as many as a pass warms up over */

typedef struct {
    soft_pass pass;
    conv_trellis ring;
    conv_soft_output *decoder;
    size_t steps, judged;
    unsigned taps[CONV_MAX_OUTPUTS];
    float *values, *gaps;
} output_pass;

static void run(soft_pass *pass, const float *in, float *out)
{
    const output_pass *p = (const output_pass *)pass;
    const size_t outputs = p->ring.outputs;
    memcpy(p->values, in, p->steps * outputs * sizeof *in);
    for (size_t i = 0; i < p->judged; i++) {
        conv_soft_output_judge(p->decoder, p->taps[i]);
        conv_soft_output_run(p->decoder, &(conv_soft_input){.unrounded = p->values, .unit = 1},
                             p->gaps);
        for (size_t t = 0; t < p->steps; t++)
            out[t * outputs + i] = p->gaps[t] / (p->ring.sent[0][i] ? -2 : 2);
    }
}

soft_pass *conv_output_pass_create(arena *a, const conv_trellis *trellis, size_t judged)
{
    const size_t steps = trellis->steps + (trellis->terminated ? CLOSING * trellis->memory : 0);
    output_pass *p = ARENA_NEW(a, output_pass, 1);
    if (!p)
        return NULL;
    *p = (output_pass){{run},
                       *trellis,
                       .steps = trellis->steps,
                       .judged = judged,
                       .values = ARENA_NEW(a, float, steps * trellis->outputs),
                       .gaps = ARENA_NEW(a, float, steps)};
    p->ring.steps = steps;
    p->decoder = conv_soft_output_create(a, &p->ring, CONV_LOG_MAP, false);
    if (!arena_ok(a))
        return NULL;
    for (size_t i = 0; i < trellis->outputs; i++) {
        for (unsigned cell = 0; cell <= trellis->memory; cell++)
            p->taps[i] |= (unsigned)(trellis->sent[1 << cell][i] ^ trellis->sent[0][i]) << cell;
        for (size_t t = trellis->steps; t < steps; t++)
            p->values[t * trellis->outputs + i] =
                trellis->sent[0][i] ? SOFT_PASS_LIMIT : -SOFT_PASS_LIMIT;
    }
    return &p->pass;
}
