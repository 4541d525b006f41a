/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A first pass lets paths start anywhere. Its cost into each state is a lower bound for that
 * state's ring, and if its best path bites its own tail with no tie, that is the most likely word.
 * Otherwise rings are opened in order of their bounds, until no bound can enter the list.
 *
 * That bound takes the start for free. On a long frame a short pass first finds what starting in
 * the state costs, which rules out nearly every ring without a whole lap. */
#include "conv/ring.h"
#include "conv/search.h"

#include <string.h>

/* Above any bound: a ring's best costs at most 2 x 8128 more than the first pass's state 0. */
#define VISITED INT16_MAX

/* By this many steps, paths from different starts have nearly always merged. */
#define HEAD_STEPS 64
#define LEAST_STEPS_FOR_HEADS (3 * HEAD_STEPS)

struct conv_exact {
    const conv_trellis *trellis;
    const viterbi_kernels *viterbi;
    const trace_kernels *tracer;
    conv_ring *ring;
    conv_pass first[CONV_BATCH]; /* an opened ring raises its state's end to its true cost */
    conv_trace best[CONV_BATCH];
    int16_t *waiting; /* the bounds of the rings that this list has not seen */

    /* For long frames, else NULL: whose bounds have their start's cost, and the short passes. */
    bool *charged[CONV_BATCH];
    conv_pass free_head, fixed_head;
};

static void create_heads(arena *a, conv_exact *search, size_t batch)
{
    const size_t states = search->trellis->states;
    for (size_t f = 0; f < batch; f++)
        search->charged[f] = ARENA_NEW(a, bool, states);
    search->free_head.start = CONV_ANY_STATE;
    search->free_head.ends = ARENA_NEW(a, int16_t, states);
    search->fixed_head.ends = ARENA_NEW(a, int16_t, states);
    search->free_head.deltas = search->fixed_head.deltas = search->first[0].deltas;
}

conv_exact *conv_exact_create(arena *a, const conv_trellis *trellis, size_t capacity, size_t batch)
{
    conv_exact *search = ARENA_NEW(a, conv_exact, 1);
    if (!search)
        return NULL;
    search->trellis = trellis;
    search->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    search->tracer = KERNEL_PICK(trace_ops, arena_isa(a));
    for (size_t f = 0; f < batch; f++) {
        search->first[f].compact = conv_suits_compact(trellis);
        search->first[f].start = trellis->terminated ? 0 : CONV_ANY_STATE;
        search->first[f].deltas = ARENA_NEW(a, int16_t, trellis->steps * trellis->states);
        search->first[f].ends = ARENA_NEW(a, int16_t, trellis->states);
        search->best[f].pass = &search->first[f];
        search->best[f].word = ARENA_NEW(a, uint64_t, conv_word_size(trellis));
    }
    search->ring = conv_ring_create(a, trellis, capacity, search->first[0].deltas);
    search->waiting = ARENA_NEW(a, int16_t, trellis->states);
    if (!trellis->terminated && trellis->steps >= LEAST_STEPS_FOR_HEADS)
        create_heads(a, search, batch);
    return arena_ok(a) ? search : NULL;
}

void conv_exact_begin(conv_exact *search, conv_step_costs *const *costs, size_t frames)
{
    for (size_t f = 0; f < frames; f++) {
        search->first[f].costs = costs[f];
        if (search->charged[f])
            memset(search->charged[f], 0, search->trellis->states * sizeof(bool));
    }
    search->viterbi->run(search->trellis, search->trellis->steps, search->first, frames);
    for (size_t f = 0; f < frames; f++) {
        if (search->trellis->terminated)
            search->first[f].best = (conv_least){search->first[f].ends[0], 0, true};
        search->best[f].state = search->first[f].best.state;
    }
    search->tracer->trace(search->trellis, search->trellis->steps, search->best, frames);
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

/* Whichever state a ring crosses after the head, it got there for at least this much more than the
 * first pass did. */
static int32_t cost_of_starting_in(conv_exact *search, unsigned state)
{
    const conv_pass *from_any = &search->free_head;
    conv_pass *from_one = &search->fixed_head;
    from_one->start = (int)state;
    search->viterbi->run(search->trellis, HEAD_STEPS, from_one, 1);
    int32_t least = INT32_MAX;
    for (size_t s = 0; s < search->trellis->states; s++) {
        const int32_t more = from_one->ends[s] - from_any->ends[s];
        least = more < least ? more : least;
    }
    return least + from_one->offset - from_any->offset;
}

static void search_rings(conv_exact *search, conv_pass *first, bool *charged, conv_shortlist *list)
{
    const unsigned states = search->trellis->states;
    memcpy(search->waiting, first->ends, states * sizeof *first->ends);
    if (charged) {
        search->free_head.costs = search->fixed_head.costs = first->costs;
        search->viterbi->run(search->trellis, HEAD_STEPS, &search->free_head, 1);
    }
    for (;;) {
        const conv_least next = search->viterbi->least(search->waiting, states);
        if (next.value == VISITED || !conv_shortlist_admits(list, first->offset + next.value))
            return;
        if (charged && !charged[next.state]) {
            charged[next.state] = true;
            search->waiting[next.state] = first->ends[next.state] =
                (int16_t)(next.value + cost_of_starting_in(search, next.state));
        } else {
            visit(search, first, next.state, list);
        }
    }
}

void conv_exact_collect(conv_exact *search, size_t frame, conv_shortlist *list)
{
    conv_pass *first = &search->first[frame];
    const conv_trace *best = &search->best[frame];
    if (list->wanted == 1 && first->best.alone && best->state == first->best.state &&
        conv_detour_cost(best->nearest) > 0)
        add_word(search, list, first->offset + first->best.value, best->word);
    else if (search->trellis->terminated)
        visit(search, first, 0, list);
    else
        search_rings(search, first, search->charged[frame], list);
}
