/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Several frames at once, for a plan with one segment: successive cancellation with a frame in each
 * lane, and short lists side by side. */
#ifndef PHYFEC_POLAR_BATCH_H
#define PHYFEC_POLAR_BATCH_H

#include "polar/search.h"

/* Below this many frames, one at a time is quicker. */
#define POLAR_LEAST_BATCH 6

typedef struct {
    const polar_batch_kernels *kernels;
    bool cancels; /* the plan starts with successive cancellation */
    polar_walk walk;
    polar_frame frames[MOST_LANES]; /* to be read before polar_batch_run */
    uint32_t *codewords[MOST_LANES];

    const polar_lists_kernels *list_kernels;
    polar_walk lists; /* with a `list` of 0 if the plan has no short one */
} polar_batch;

/* NULL, and no failure, for a plan that has no use for batches. */
polar_batch *polar_batch_create(arena *a, const polar_plan *plan);

void polar_batch_run(polar_batch *batch);

#endif
