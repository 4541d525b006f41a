/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A lane is a row, of up to eight that share no column. Beliefs and messages are positive for 1,
 * and what goes into a sum is negated. */
#include "base/sizes.h"
#include "ldpc/belief.h"
#include "simd/complex.h"
#include "simd/log_sum.h"

#define SURE 25 /* a belief whose changes no longer matter */

/* The LLR of the sum of two bits. */
SIMD_INLINE vf32 sum_of(vf32 a, vf32 b)
{
    return either(a, b, 1) - either(vf32_splat(0), a + b, 1);
}

SIMD_INLINE float update_rows(const belief_state *s, sparse_group group, size_t rows,
                              const uint16_t *columns, float *messages, float *beliefs)
{
    float *given = s->work, *before = s->work + BELIEF_LANES * group.weight, moved = 0;
    vf32 sum = vf32_splat(SOFT_PASS_LIMIT);
    for (size_t i = 0; i < group.weight; i++) {
        vf32 value = {0};
        for (size_t lane = 0, at = i * group.rows; lane < rows; lane++, at++)
            value[lane] = messages[at] - beliefs[columns[at]];
        vf32_store(given + BELIEF_LANES * i, value);
        vf32_store(before + BELIEF_LANES * i, sum);
        sum = sum_of(sum, value);
    }
    sum = vf32_splat(SOFT_PASS_LIMIT);
    for (size_t i = group.weight; i--;) {
        const vf32 value = vf32_load(given + BELIEF_LANES * i);
        const vf32 message = -sum_of(vf32_load(before + BELIEF_LANES * i), sum),
                   belief = message - value;
        const vf32 doubtful = (vf32)vf32_gt(vf32_splat(SURE), magnitude(belief));
        const vf32 change =
            keep((vi32)doubtful, magnitude(message - vf32_load(messages + i * group.rows)));
        for (size_t lane = 0, at = i * group.rows; lane < rows; lane++, at++) {
            moved = change[lane] > moved ? change[lane] : moved;
            messages[at] = message[lane];
            beliefs[columns[at]] = belief[lane];
        }
        sum = sum_of(sum, value);
    }
    return moved;
}

static float iterate(const belief_state *s, float *beliefs)
{
    float moved = 0;
    size_t at = 0;
    for (const sparse_group *g = s->plan->groups; g < s->plan->groups + s->plan->group_count; g++) {
        for (size_t first = 0; first < g->rows; first += BELIEF_LANES) {
            const float own =
                update_rows(s, *g, size_min(g->rows - first, BELIEF_LANES),
                            s->plan->columns + at + first, s->messages + at + first, beliefs);
            moved = own > moved ? own : moved;
        }
        at += (size_t)g->rows * g->weight;
    }
    return moved;
}

const belief_kernels KERNEL(belief_ops) = {iterate};
