/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Other scales at which a frame is worth decoding.
 *
 * A decoder has a few dozen steps between 0 and certainty, and sets them by the frame's typical
 * magnitude. Where one part is far stronger than another, no one scale serves both, and the
 * magnitudes alone cannot say whether the weak part is a deep fade or the strong part a gift. So a
 * frame that is uneven, and was not settled, is tried again at the scales of its parts. */
#ifndef PHYFEC_BASE_RESCALE_H
#define PHYFEC_BASE_RESCALE_H

#include "base/soft.h"

#define RESCALE_MOST 7

/* Each gain turns the values into what may be their LLRs. An even frame has none. */
typedef struct {
    size_t count;
    double gains[RESCALE_MOST];
    float typical; /* as first measured */
} rescale_plan;

/* `fitted` leaves out the scale at which the frame's doubt is that of the code's threshold, for a
 * decoder that has tried it. */
rescale_plan rescale_plan_for(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                              size_t information_bits, bool fitted);

#endif
