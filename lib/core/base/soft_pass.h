/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A decoder from the LLRs of a frame's coded bits to their a-posteriori LLRs. */
#ifndef PHYFEC_BASE_SOFT_PASS_H
#define PHYFEC_BASE_SOFT_PASS_H

#include "base/rate_map.h"

#define SOFT_PASS_LIMIT 100 /* on what goes in; certainty */

/* The first member of each kind's own struct. */
typedef struct soft_pass {
    void (*run)(struct soft_pass *pass, const float *in, float *out);
} soft_pass;

static inline float soft_pass_clip(float llr)
{
    return llr > SOFT_PASS_LIMIT    ? SOFT_PASS_LIMIT
           : llr < -SOFT_PASS_LIMIT ? -SOFT_PASS_LIMIT
                                    : llr;
}

/* For the bits that `map` sends of what `inner` decodes; `inner` itself if `map` is NULL. */
soft_pass *soft_pass_through(arena *a, const rate_map *map, soft_pass *inner);

#endif
