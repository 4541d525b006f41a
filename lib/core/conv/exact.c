/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A first pass lets paths start anywhere. Its cost into each state is a lower bound for that
 * state's ring, and if its best path bites its own tail with no tie, that is the most likely word.
 * Otherwise rings are opened in order of their bounds, until no bound can enter the list. */
#include "conv/ring.h"
#include "conv/search.h"

#include <string.h>

/* Above any bound: a ring's best costs at most 2 x 8128 more than the first pass's state 0. */
#define VISITED INT16_MAX

struct conv_exact {
    const conv_trellis *trellis;
    const viterbi_kernels *viterbi;
    conv_ring *ring;
    conv_pass first[CONV_BATCH]; /* an opened ring raises its state's end to its true cost */
    conv_trace best[CONV_BATCH];
    int16_t *waiting; /* the bounds of the rings that this list has not seen */
};

conv_exact *conv_exact_create(arena *a, const conv_trellis *trellis, size_t capacity, size_t batch)
{
    conv_exact *search = ARENA_NEW(a, conv_exact, 1);
    if (!search)
        return NULL;
    search->trellis = trellis;
    search->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    for (size_t f = 0; f < batch; f++) {
        search->first[f].start = CONV_ANY_STATE;
        search->first[f].deltas = ARENA_NEW(a, int16_t, trellis->steps * trellis->states);
        search->first[f].ends = ARENA_NEW(a, int16_t, trellis->states);
        search->best[f].deltas = search->first[f].deltas;
        search->best[f].word = ARENA_NEW(a, uint64_t, conv_word_size(trellis));
    }
    search->ring = conv_ring_create(a, trellis, capacity, search->first[0].deltas);
    search->waiting = ARENA_NEW(a, int16_t, trellis->states);
    return arena_ok(a) ? search : NULL;
}

void conv_exact_begin(conv_exact *search, conv_step_costs *const *costs, size_t frames)
{
    for (size_t f = 0; f < frames; f++)
        search->first[f].costs = costs[f];
    search->viterbi->run(search->trellis, search->first, frames);
    for (size_t f = 0; f < frames; f++)
        search->best[f].state = search->first[f].best.state;
    search->viterbi->trace(search->trellis, search->trellis->steps, search->best, frames);
}

static void add_word(const conv_exact *search, conv_shortlist *list, int32_t cost,
                     const uint64_t *word)
{
    uint64_t *copy = conv_shortlist_insert(list, cost);
    for (size_t i = 0; i < conv_word_size(search->trellis); i++)
        copy[i] = word[i];
}

static void visit(conv_exact *search, conv_pass *first, unsigned state, conv_shortlist *list)
{
    int32_t cost = conv_ring_open(search->ring, first->costs, state);
    first->ends[state] = (int16_t)(cost - first->offset);
    search->waiting[state] = VISITED;
    for (; cost != CONV_NO_PATH && conv_shortlist_admits(list, cost);
         cost = conv_ring_advance(search->ring))
        add_word(search, list, cost, conv_ring_take(search->ring));
}

void conv_exact_collect(conv_exact *search, size_t frame, conv_shortlist *list)
{
    conv_pass *first = &search->first[frame];
    const conv_trace *best = &search->best[frame];
    if (list->wanted == 1 && first->best.alone && best->state == first->best.state &&
        conv_detour_cost(best->nearest) > 0) {
        add_word(search, list, first->offset + first->best.value, best->word);
        return;
    }
    const unsigned states = search->trellis->states;
    memcpy(search->waiting, first->ends, states * sizeof *first->ends);
    for (;;) {
        const conv_least next = search->viterbi->least(search->waiting, states);
        if (next.value == VISITED || !conv_shortlist_admits(list, first->offset + next.value))
            return;
        visit(search, first, next.state, list);
    }
}
