/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fixed-point scale at which the convolutional decoders work. */
#ifndef PHYFEC_CONV_QUANTISE_H
#define PHYFEC_CONV_QUANTISE_H

#include "base/soft.h"

/* Values are clipped at this many times their mean magnitude. */
#define CONV_HEADROOM 4

/* Which sets the level for LLRs: they are clipped near 14. */
#define CONV_USUAL_RATE 0.5f

/* Returns what one unit of `out` is worth at the input's scale, or 0 where no value is finite and
 * known. int8 values keep their scale: rounding them again could only lose. */
static inline double conv_quantise(const soft_kernels *kernels, phyfec_soft in, size_t count,
                                   int8_t *out)
{
    const soft_level level = soft_level_for(kernels, in, count, CONV_USUAL_RATE);
    const float target = in.type == PHYFEC_SOFT_INT8 ? level.typical : 128.0f / CONV_HEADROOM;
    const int limit = (int)(CONV_HEADROOM * target);
    kernels->quantise(in, count, level, target, limit < INT8_MAX ? limit : INT8_MAX, out);
    return target > 0 ? (double)level.typical / target : 0;
}

#endif
