/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/soft_output.h"

#include "base/sizes.h"
#include "conv/map.h"
#include "conv/siso.h"
#include "conv/viterbi.h"

#include <math.h>
#include <stdlib.h>

#define REACH 8 /* x memory: steps after which paths have nearly always merged */
#define LONGEST_STRETCH 128
#define UNOPPOSED 16384 /* SOVA's gap where no discarded path differs */

struct conv_soft_output {
    const conv_trellis *trellis;
    conv_method method;
    unsigned label_taps;
    size_t reach;
    bool exact;

    const siso_kernels *siso; /* where the int16 kernel will do; else NULL */
    int16_t *scratch, *gaps;

    const map_kernels *map;
    map_pass pass;
    map_row *values;

    const viterbi_kernels *viterbi;
    conv_pass run;
    conv_step_costs *costs;
    uint16_t *survivor; /* state x 2 + input at each step */
};

static void prepare_map(arena *a, conv_soft_output *d)
{
    const conv_trellis *t = d->trellis;
    const size_t length =
        d->exact ? t->steps : size_min(ceil_div(t->steps, MAP_LANES), LONGEST_STRETCH);
    const size_t warm_up = d->exact ? 0 : d->reach;
    d->map = KERNEL_PICK(map_ops, arena_isa(a));
    d->values = ARENA_NEW(a, map_row, (length + 2 * warm_up) * t->outputs);
    d->pass = (map_pass){t,
                         d->label_taps,
                         0,
                         warm_up,
                         length,
                         -1,
                         d->values,
                         ARENA_NEW(a, map_row, length * t->states),
                         arena_alloc(a, length, sizeof *d->pass.totals)};
}

static void prepare_sova(arena *a, conv_soft_output *d)
{
    const size_t steps = d->trellis->steps + 2 * d->reach;
    d->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    d->costs = ARENA_NEW(a, conv_step_costs, steps);
    d->survivor = ARENA_NEW(a, uint16_t, steps);
    d->run = (conv_pass){.costs = d->costs,
                         .start = CONV_ANY_STATE,
                         .deltas = ARENA_NEW(a, int16_t, steps * d->trellis->states),
                         .ends = ARENA_NEW(a, int16_t, d->trellis->states)};
}

conv_soft_output *conv_soft_output_create(arena *a, const conv_trellis *trellis, conv_method method,
                                          bool for_search)
{
    conv_soft_output *d = ARENA_NEW(a, conv_soft_output, 1);
    if (!d)
        return NULL;
    const size_t reach = (size_t)REACH * trellis->memory;
    *d = (conv_soft_output){.trellis = trellis,
                            .method = method,
                            .label_taps = for_search ? 1 : trellis->input_taps,
                            .reach = reach,
                            .exact = !for_search && trellis->steps <= reach};
    if (method == CONV_SOVA) {
        prepare_sova(a, d);
    } else if (method == CONV_LOG_MAP || d->exact || d->label_taps != 1) {
        prepare_map(a, d);
    } else {
        d->siso = KERNEL_PICK(siso_ops, arena_isa(a));
        d->scratch = ARENA_NEW(a, int16_t, trellis->steps * trellis->states);
        d->gaps = ARENA_NEW(a, int16_t, trellis->steps);
    }
    return arena_ok(a) ? d : NULL;
}

void conv_soft_output_judge(conv_soft_output *d, unsigned taps) { d->pass.label_taps = taps; }

/* Lane i's stretch starts at step first + i x apart. */
static void deal_values(conv_soft_output *d, const conv_soft_input *in, size_t first, size_t apart)
{
    const size_t outputs = d->trellis->outputs, steps = d->trellis->steps, all = steps * outputs;
    for (size_t lane = 0; lane < MAP_LANES; lane++) {
        size_t from = (first + lane * apart + steps - d->pass.warm_up % steps) % steps * outputs;
        for (size_t i = 0; i < (d->pass.length + 2 * d->pass.warm_up) * outputs; i++) {
            d->values[i].lane[lane] = in->unrounded ? in->unrounded[from] : (float)in->values[from];
            from = from + 1 == all ? 0 : from + 1;
        }
    }
}

static void run_every_start(conv_soft_output *d, const conv_soft_input *in, float *gaps)
{
    deal_values(d, in, 0, 0);
    for (unsigned start = 0; start < d->trellis->states; start += MAP_LANES) {
        d->pass.first_start = (int)start;
        d->map->run(&d->pass, start > 0);
    }
    for (size_t t = 0; t < d->trellis->steps; t++)
        gaps[t] = d->map->gap(d->pass.totals[t], d->pass.nats);
}

static void run_stretches(conv_soft_output *d, const conv_soft_input *in, float *gaps)
{
    const size_t steps = d->trellis->steps, length = d->pass.length;
    for (size_t first = 0; first < steps; first += MAP_LANES * length) {
        deal_values(d, in, first, length);
        d->map->run(&d->pass, false);
        for (size_t i = 0; i < size_min(MAP_LANES * length, steps - first); i++) {
            const map_row *totals = d->pass.totals[i % length];
            gaps[first + i] = totals[0].lane[i / length] - totals[1].lane[i / length];
        }
    }
}

static int delta_at(const conv_soft_output *d, size_t step, size_t state_after)
{
    return d->run.deltas[step * d->trellis->states + conv_place(state_after, d->trellis->states)];
}

/* The branch that won into a state, as state x 2 + input. */
static unsigned winner(const conv_soft_output *d, size_t step, unsigned state_after)
{
    return state_after + (delta_at(d, step, state_after) < 0 ? d->trellis->states : 0);
}

/* Follows the path that lost at `step` back until it joins the survivor. */
static void oppose(const conv_soft_output *d, size_t step, float *gaps)
{
    const unsigned states = d->trellis->states;
    const float delta = (float)abs(delta_at(d, step, d->survivor[step] % states));
    unsigned rival = d->survivor[step] ^ states;
    for (size_t t = step; t >= d->reach && t + d->reach > step && rival != d->survivor[t]; t--) {
        const size_t bit = t - d->reach;
        if (bit < d->trellis->steps && __builtin_parity((rival ^ d->survivor[t]) & d->label_taps))
            gaps[bit] = delta < gaps[bit] ? delta : gaps[bit];
        rival = winner(d, t - 1, rival / 2);
    }
}

static void run_sova(conv_soft_output *d, const conv_step_costs *costs, float *gaps)
{
    const size_t steps = d->trellis->steps, all = steps + 2 * d->reach;
    for (size_t t = 0; t < all; t++)
        d->costs[t] = costs[(t + steps - d->reach % steps) % steps];
    d->viterbi->run(d->trellis, all, &d->run, 1);
    for (size_t t = all, state = d->run.best.state; t--; state = d->survivor[t] / 2)
        d->survivor[t] = (uint16_t)winner(d, t, (unsigned)state);
    for (size_t t = 0; t < steps; t++)
        gaps[t] = UNOPPOSED;
    for (size_t t = d->reach; t < all; t++)
        oppose(d, t, gaps);
    for (size_t t = 0; t < steps; t++)
        gaps[t] *= __builtin_parity(d->survivor[d->reach + t] & d->label_taps) ? 1 : -1;
}

void conv_soft_output_run(conv_soft_output *d, const conv_soft_input *in, float *gaps)
{
    /* Beyond these limits one term swamps the other in a float. */
    d->pass.nats = d->method == CONV_LOG_MAP ? fminf(fmaxf(in->unit / 2, 1e-4f), 1e4f) : 0;
    if (d->method == CONV_SOVA) {
        run_sova(d, in->costs, gaps);
    } else if (d->siso) {
        d->siso->decode(d->trellis, in->costs, d->scratch, d->gaps);
        for (size_t t = 0; t < d->trellis->steps; t++)
            gaps[t] = d->gaps[t];
    } else {
        (d->exact ? run_every_start : run_stretches)(d, in, gaps);
    }
}
