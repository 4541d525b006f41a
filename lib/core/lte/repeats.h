/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Combining the laps of a circular buffer that was sent more than once. */
#ifndef PHYFEC_LTE_REPEATS_H
#define PHYFEC_LTE_REPEATS_H

#include "simd/dispatch.h"

typedef struct {
    /* Replaces the first `period` of `count` values by the sums of their repeats, scaled down to
     * within +-127 if need be. Returns the sums' total magnitude over that of the values: 1 if all
     * repeats agree. `sums` is scratch for a period. Both are in an arena, with zeros after
     * `count`.
     */
    float (*combine)(int8_t *values, size_t count, size_t period, int32_t *sums);
} repeat_kernels;

KERNEL_DECLARE(repeat_kernels, repeat_ops);

#endif
