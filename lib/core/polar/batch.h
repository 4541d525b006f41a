/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of several frames at once, for a plan with one segment. */
#ifndef PHYFEC_POLAR_BATCH_H
#define PHYFEC_POLAR_BATCH_H

#include "polar/search.h"

/* Below this many frames, one at a time is quicker. */
#define POLAR_LEAST_BATCH 6

typedef struct {
    const polar_batch_kernels *kernels;
    polar_walk walk;
    polar_frame frames[POLAR_BATCH]; /* to be read before polar_batch_run */
    uint32_t *codewords[POLAR_BATCH];
} polar_batch;

/* NULL, and no failure, for a plan that has no use for batches. */
polar_batch *polar_batch_create(arena *a, const polar_plan *plan);

void polar_batch_run(polar_batch *batch);

#endif
