/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/batch.h"

/* The kernel takes 32 positions a step, and gains nothing once its lanes outgrow the cache. */
#define SHORTEST 32
#define LONGEST 8192

/* Keeps the frames of a batch from sharing their sets in the cache. */
#define STAGGER 64

static bool is_suited(const polar_plan *plan)
{
    const polar_code *code = plan->code;
    const polar_frame whole = {.signal = {SIGNAL_WHOLE}};
    return plan->options.batches && plan->options.segment_count == 1 && !code->parity_end &&
           code->n >= SHORTEST && code->n <= LONGEST && code->k < code->n &&
           polar_first_list(plan, &whole, 0) == 1;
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
    for (unsigned stage = POLAR_WORD_STAGE; stage < walk->stages; stage++)
        walk->lanes[stage] = ARENA_NEW(a, int16_t, POLAR_BATCH << stage);
    walk->lanes[walk->stages] = arena_alloc(a, POLAR_BATCH * n, sizeof(int8_t));
    walk->words = ARENA_NEW(a, int16_t, POLAR_BATCH * n >> POLAR_WORD_STAGE);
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
