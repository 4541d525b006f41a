/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adding up the soft values of bits that were sent more than once, for every rate matcher and HARQ.
 *
 * A finite outlier is clipped first, or one impulse would drown all its fellows. Infinities stay
 * certain, and opposite ones cancel to 0. Sums are floats, so a strong copy crushes no weak one. */
#ifndef PHYFEC_BASE_REPEATS_H
#define PHYFEC_BASE_REPEATS_H

#include "base/soft.h"

#include <float.h>

typedef struct {
    float limit, gain; /* each value is clipped to the first, and then multiplied by the second */
} repeat_rule;

/* For one transmission, with at most `most` values in a sum. The gain is 1 unless they could
 * overflow. */
static inline repeat_rule repeat_rule_for(const soft_kernels *kernels, phyfec_soft in, size_t count,
                                          size_t most)
{
    const double typical = in.type == SOFT_LLR ? 2 : kernels->measure(in, count).typical;
    const double limit = SOFT_OUTLIER_RATIO * typical;
    return (repeat_rule){limit < FLT_MAX ? (float)limit : FLT_MAX,
                         limit * (double)most < FLT_MAX ? 1 : 0x1p-32f};
}

/* Each returns the total magnitude of the finite values that it added. */
typedef struct {
    /* sums[i] += in[i x stride]. */
    float (*add)(phyfec_soft in, size_t count, size_t stride, repeat_rule rule, float *sums);

    /* sums[place[i]] += in[i]. */
    float (*add_at)(phyfec_soft in, size_t count, const uint32_t *place, repeat_rule rule,
                    float *sums);

    /* Adds nothing. */
    float (*total)(const float *sums, size_t count);
} repeat_kernels;

KERNEL_DECLARE(repeat_kernels, repeat_ops);

#endif
