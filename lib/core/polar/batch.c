/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/batch.h"

#define SHORTEST 16 /* one tile of the kernel */

/* Keeps the frames of a batch from sharing their sets in the cache. */
#define STAGGER 64

static bool is_suited(const polar_plan *plan)
{
    const polar_frame whole = {.signal = {SIGNAL_WHOLE}};
    return plan->options.batches && plan->options.segment_count == 1 && plan->fits_int8 &&
           plan->code->n >= SHORTEST && polar_first_list(plan, &whole, 0) == 1;
}

polar_batch *polar_batch_create(arena *a, const polar_plan *plan)
{
    polar_batch *batch = is_suited(plan) ? ARENA_NEW(a, polar_batch, 1) : NULL;
    if (!batch)
        return NULL;
    const size_t n = plan->code->n;
    polar_walk *walk = &batch->walk;
    batch->kernels = KERNEL_PICK(polar_lockstep, arena_isa(a));
    walk->tree = plan->trees[0];
    walk->stages = plan->code->stages;
    for (unsigned stage = 0; stage <= walk->stages; stage++)
        walk->lanes[stage] = arena_alloc(a, (size_t)1 << stage, POLAR_BATCH);
    walk->words = arena_alloc(a, polar_words(n) * sizeof(uint32_t), POLAR_BATCH);
    int8_t *soft = ARENA_NEW(a, int8_t, POLAR_BATCH * (n + STAGGER));
    uint32_t *codewords = ARENA_NEW(a, uint32_t, POLAR_BATCH * polar_words(n));
    if (!arena_ok(a))
        return NULL;
    for (size_t i = 0; i < POLAR_BATCH; i++) {
        batch->frames[i].soft = soft + i * (n + STAGGER);
        batch->codewords[i] = codewords + i * polar_words(n);
    }
    return batch;
}

void polar_batch_run(polar_batch *batch)
{
    const size_t n = (size_t)1 << batch->walk.stages;
    batch->kernels->decode(&batch->walk, batch->frames[0].soft, n + STAGGER, batch->codewords[0],
                           polar_words(n));
}
