/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lanes are separate passes, so the loops run over the states and need no shuffle. */
#include "conv/map.h"

#include "simd/log_sum.h"

#define BARRED 1e9f
#define LABELS (1 << CONV_MAX_OUTPUTS)

typedef struct {
    uint8_t label[2 * CONV_MAX_STATES], judged[2 * CONV_MAX_STATES];
    vf32 costs[LABELS], metrics[2][CONV_MAX_STATES];
} workspace;

static void start(const map_pass *p, vf32 *metrics)
{
    const vi32 own = (vi32){0, 1, 2, 3, 4, 5, 6, 7} + p->first_start;
    for (unsigned s = 0; s < p->trellis->states; s++)
        metrics[s] = (vf32)(~vi32_eq(own, vi32_splat((int32_t)s)) &
                            (vi32)vf32_splat(p->first_start < 0 ? 0 : BARRED));
}

static void fill_costs(const map_pass *p, size_t step, vf32 *costs)
{
    costs[0] = vf32_splat(0);
    for (size_t i = 0; i < p->trellis->outputs; i++) {
        const vf32 value = vf32_load(p->values + step * p->trellis->outputs + i);
        for (size_t label = 0; label < (size_t)1 << i; label++) {
            costs[label + ((size_t)1 << i)] = costs[label] - value;
            costs[label] += value;
        }
    }
}

SIMD_INLINE void run_with(const map_pass *p, workspace *w, float nats, bool merging)
{
    const size_t states = p->trellis->states, end = p->warm_up + p->length;
    start(p, w->metrics[0]);
    for (size_t t = 0; t < end; t++) {
        const vf32 *before = w->metrics[t % 2];
        if (t >= p->warm_up)
            memcpy(p->forward + (t - p->warm_up) * states, before, states * sizeof *before);
        fill_costs(p, t, w->costs);
        for (size_t s = 0; s < states; s++)
            w->metrics[1 - t % 2][s] =
                either(before[s / 2] + w->costs[w->label[s]],
                       before[(s + states) / 2] + w->costs[w->label[s + states]], nats);
    }
    start(p, w->metrics[(end + p->warm_up) % 2]);
    for (size_t t = end + p->warm_up; t-- > p->warm_up;) {
        const vf32 *after = w->metrics[1 - t % 2];
        map_row *out = t < end ? p->totals[t - p->warm_up] : NULL;
        vf32 totals[2];
        for (size_t bit = 0; bit < 2; bit++)
            totals[bit] = out && merging ? vf32_load(out + bit) : vf32_splat(BARRED);
        fill_costs(p, t, w->costs);
        for (size_t s = 0; s < states; s++) {
            vf32 via[2];
            for (size_t i = 0; i < 2; i++)
                via[i] = after[(2 * s + i) & (states - 1)] + w->costs[w->label[2 * s + i]];
            w->metrics[t % 2][s] = either(via[0], via[1], nats);
            if (!out)
                continue;
            const vf32 before = vf32_load(p->forward + (t - p->warm_up) * states + s);
            totals[0] = either(totals[0], before + via[w->judged[2 * s]], nats);
            totals[1] = either(totals[1], before + via[!w->judged[2 * s]], nats);
        }
        if (out)
            memcpy(out, totals, sizeof totals);
    }
}

static void run(const map_pass *p, bool merging)
{
    workspace w;
    for (unsigned contents = 0; contents < 2 * p->trellis->states; contents++) {
        const uint8_t *sent = p->trellis->sent[contents];
        w.label[contents] = (uint8_t)(sent[0] | sent[1] << 1 | sent[2] << 2 | sent[3] << 3);
        w.judged[contents] = (uint8_t)__builtin_parity(contents & p->label_taps);
    }
    if (p->nats == 0)
        run_with(p, &w, 0, merging);
    else
        run_with(p, &w, p->nats, merging);
}

static float gap(const map_row totals[2], float nats)
{
    vf32 sum = vf32_splat(BARRED);
    for (size_t i = 0; i < MAP_LANES; i++)
        sum = either(sum, (vf32){totals[0].lane[i], totals[1].lane[i]}, nats);
    return sum[0] - sum[1];
}

const map_kernels KERNEL(map_ops) = {run, gap};
