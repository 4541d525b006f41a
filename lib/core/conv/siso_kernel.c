/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Max-log-MAP with the states in int16 lanes. Each direction first warms up on the steps that come
 * before it round the ring. The forward metrics are kept, a row a step, even states before odd.
 *
 * States differ by at most 8128 (see viterbi_kernel.c) and drift by at most 508 a step, so with a
 * renormalisation every STRETCH steps a forward and a backward metric add up to less than 32768. */
#include "base/sizes.h"
#include "conv/butterfly.h"
#include "conv/siso.h"

#define STRETCH 8

/* The warm-up is one lap, but no shorter or longer than this many steps. */
#define LEAST_WARM_UP 32
#define MOST_WARM_UP 256

static void step_forward(const conv_trellis *trellis, const conv_step_costs *step,
                         const state_metrics *before, state_metrics *after, int16_t *row)
{
    const size_t half = trellis->states / 2;
    for (size_t j = 0; j < half; j += CONV_LANES) {
        vi16 via[BUTTERFLY_BRANCHES];
        extend(trellis, step, before, j, via);
        const vi16 even = vi16_min(via[LOW_TO_EVEN], via[HIGH_TO_EVEN]);
        const vi16 odd = vi16_min(via[LOW_TO_ODD], via[HIGH_TO_ODD]);
        vi16_store(row + j, even);
        vi16_store(row + half + j, odd);
        store_interleaved(after->of + 2 * j, even, odd);
    }
}

/* The even or the odd ones of 32 states. */
SIMD_INLINE vi16 every_other(const int16_t *metrics, bool odd)
{
    const vi32 first = (vi32)((vu32)vi32_load(metrics) << (odd ? 0 : 16)) >> 16;
    const vi32 second = (vi32)((vu32)vi32_load(metrics + CONV_LANES) << (odd ? 0 : 16)) >> 16;
    const vu64 packed = (vu64)vi32_pack(first, second);
    return (vi16)VECTOR_SHUFFLE(vu64, packed, packed, 0, 2, 1, 3);
}

/* Returns the step's gap. */
static int16_t step_backward(const conv_trellis *trellis, const conv_step_costs *step,
                             const state_metrics *after, state_metrics *before, const int16_t *row)
{
    const unsigned half = trellis->states / 2;
    vi16 with_zero = vi16_splat(INT16_MAX), with_one = with_zero;
    for (size_t j = 0; j < half; j += CONV_LANES) {
        const conv_branch_lookup *lookup = trellis->lookup[j / CONV_LANES];
        const vi16 even = every_other(after->of + 2 * j, false);
        const vi16 odd = every_other(after->of + 2 * j, true);
        with_zero = vi16_min(with_zero, plus(even, vi16_load(row + j)));
        with_one = vi16_min(with_one, plus(odd, vi16_load(row + half + j)));
        UNROLL
        for (size_t high = 0; high < 2; high++)
            vi16_store(before->of + high * half + j,
                       vi16_min(plus(even, branch_cost(step, &lookup[2 * high])),
                                plus(odd, branch_cost(step, &lookup[2 * high + 1]))));
    }
    return (int16_t)(least_lane(without_idle_lanes(with_zero, half)) -
                     least_lane(without_idle_lanes(with_one, half)));
}

/* What the warm-up writes to `scratch` and `gaps`, the lap after it replaces. */
static void decode(const conv_trellis *trellis, const conv_step_costs *costs, int16_t *scratch,
                   int16_t *gaps)
{
    const size_t steps = trellis->steps, states = trellis->states;
    const size_t warm_up = size_min(size_max(steps, LEAST_WARM_UP), MOST_WARM_UP);
    state_metrics metrics[2] = {0};
    for (size_t i = 0, t = (steps - warm_up % steps) % steps; i < warm_up + steps; i++) {
        step_forward(trellis, costs + t, &metrics[i % 2], &metrics[1 - i % 2],
                     scratch + t * states);
        if (i % STRETCH == 0)
            renormalise(&metrics[1], trellis->states);
        t = t + 1 == steps ? 0 : t + 1;
    }
    metrics[0] = (state_metrics){0};
    for (size_t i = 0, t = (warm_up - 1) % steps; i < warm_up + steps; i++) {
        gaps[t] = step_backward(trellis, costs + t, &metrics[i % 2], &metrics[1 - i % 2],
                                scratch + t * states);
        if (i % STRETCH == 0)
            renormalise(&metrics[1], trellis->states);
        t = (t ? t : steps) - 1;
    }
}

const siso_kernels KERNEL(siso_ops) = {decode};
