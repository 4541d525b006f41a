/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/batch.h"

#define SHORTEST 16       /* one tile of the kernel */
#define LONGEST_WIDE 4096 /* up to which more lanes do not crowd the cache */

/* Keeps the frames of a batch from sharing their sets in the cache. */
#define STAGGER 64

static size_t short_list_of(const polar_plan *plan, size_t first, bool cancels)
{
    const size_t list = cancels ? polar_next_list(plan, 0, first) : first;
    return list <= POLAR_SHORT_LIST && plan->code->n <= LONGEST_WIDE ? list : 0;
}

polar_batch *polar_batch_create(arena *a, const polar_plan *plan)
{
    const size_t n = plan->code->n;
    if (!plan->options.batch || plan->options.segment_count > 1 || n < SHORTEST)
        return NULL;
    const size_t first = polar_first_list(plan, &(polar_frame){.signal = {SIGNAL_WHOLE}}, 0);
    const bool cancels = first == 1 && plan->fits_int8;
    const size_t list = short_list_of(plan, first, cancels);
    polar_batch *batch = cancels || list ? ARENA_NEW(a, polar_batch, 1) : NULL;
    if (!batch)
        return NULL;
    const polar_batch_kernels *narrow = KERNEL_PICK(polar_lockstep, arena_isa(a));
    const bool wide = n <= LONGEST_WIDE && plan->options.batch > narrow->frames;
    batch->kernels = wide ? WIDE_PICK(polar_lockstep, arena_isa(a)) : narrow;
    batch->list_kernels = WIDE_PICK(polar_lists, arena_isa(a));
    batch->cancels = cancels;
    batch->walk = (polar_walk){.tree = plan->trees[0], .stages = plan->code->stages};
    batch->lists = (polar_walk){.tree = plan->trees[0],
                                .list = list,
                                .width = batch->list_kernels->frames * POLAR_SHORT_LIST};
    if (list)
        polar_walk_allocate(a, plan, batch->list_kernels->frames, &batch->lists);
    const size_t frames = batch->kernels->frames;
    for (unsigned stage = 0; cancels && stage <= plan->code->stages; stage++)
        batch->walk.lanes[stage] = arena_alloc(a, (size_t)1 << stage, frames);
    batch->walk.words = arena_alloc(a, polar_words(n) * sizeof(uint32_t), frames);
    int8_t *soft = ARENA_NEW(a, int8_t, frames * (n + STAGGER));
    uint32_t *codewords = ARENA_NEW(a, uint32_t, frames * polar_words(n));
    if (!arena_ok(a))
        return NULL;
    for (size_t i = 0; i < frames; i++) {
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
