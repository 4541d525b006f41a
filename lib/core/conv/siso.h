/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Max-log-MAP decoding round the ring of a tail-biting trellis. */
#ifndef PHYFEC_CONV_SISO_H
#define PHYFEC_CONV_SISO_H

#include "conv/trellis.h"
#include "simd/dispatch.h"

typedef struct {
    /* For each input bit, the cheapest path with a 0 there less the cheapest with a 1: twice the
     * LLR, at the scale of the soft values. `scratch` holds steps x states, in an arena. */
    void (*decode)(const conv_trellis *trellis, const conv_step_costs *costs, int16_t *scratch,
                   int16_t *gaps);
} siso_kernels;

KERNEL_DECLARE(siso_kernels, siso_ops);

#endif
