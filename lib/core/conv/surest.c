/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The trellis is a ring, so decoding may start at any step. A soft-output decoder gives each bit an
 * LLR; a step is as sure as the sum of |LLR| over the bits in the register there, and their signs
 * are its state. */
#include "conv/ring.h"
#include "conv/search.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t step;
    unsigned state;
    float sureness;
} ring_start;

struct conv_surest {
    const conv_trellis *trellis;
    conv_soft_output *siso;
    conv_ring *ring;
    const conv_step_costs *costs;
    float *gaps;
    uint64_t *word;
    size_t most_starts, start_count;
    ring_start *starts; /* the surest first */
};

conv_surest *conv_surest_create(arena *a, const conv_trellis *trellis, size_t capacity,
                                size_t starts, conv_method method)
{
    conv_surest *search = ARENA_NEW(a, conv_surest, 1);
    if (!search)
        return NULL;
    search->trellis = trellis;
    search->siso = conv_soft_output_create(a, trellis, method, true);
    search->ring = conv_ring_create(a, trellis, capacity,
                                    ARENA_NEW(a, int16_t, trellis->steps * trellis->states));
    search->gaps = ARENA_NEW(a, float, trellis->steps);
    search->word = ARENA_NEW(a, uint64_t, conv_word_size(trellis));
    search->most_starts = starts;
    search->starts = ARENA_NEW(a, ring_start, starts + 1);
    return arena_ok(a) ? search : NULL;
}

/* One undecided bit makes the sureness 0: its other value leads to a ring as good, and a tie with
 * a word of that ring would go unseen. */
static ring_start start_at(const conv_surest *search, size_t step)
{
    ring_start start = {step, 0, 0};
    bool decided = true;
    for (size_t age = search->trellis->memory; age; age--) {
        const float gap = search->gaps[(step < age ? step + search->trellis->steps : step) - age];
        start.state = 2 * start.state + (gap > 0);
        start.sureness += fabsf(gap);
        decided &= gap != 0;
    }
    start.sureness = decided ? start.sureness : 0;
    return start;
}

static void rank_start(conv_surest *search, ring_start start)
{
    size_t place = search->start_count;
    for (; place && search->starts[place - 1].sureness < start.sureness; place--)
        search->starts[place] = search->starts[place - 1];
    search->starts[place] = start;
    search->start_count += search->start_count < search->most_starts;
}

void conv_surest_force(conv_surest *search, size_t step)
{
    search->starts[0] = start_at(search, step);
    search->start_count = 1;
}

bool conv_surest_begin(conv_surest *search, conv_step_costs *costs, const int8_t *values,
                       float unit)
{
    const size_t steps = search->trellis->steps;
    conv_soft_output_run(search->siso, &(conv_soft_input){values, NULL, costs, unit}, search->gaps);
    memcpy(costs + steps, costs, steps * sizeof *costs);
    search->costs = costs;
    search->start_count = 0;
    for (size_t step = 0; step < steps; step++) {
        const ring_start start = start_at(search, step);
        if (start.sureness > 0)
            rank_start(search, start);
    }
    if (search->start_count)
        return true;
    conv_surest_force(search, 0);
    return false;
}

/* From the order of a ring that starts at `step` to the frame's own. */
static void rotate(const conv_trellis *trellis, const uint64_t *path, size_t step, uint64_t *word)
{
    memset(word, 0, conv_word_size(trellis) * sizeof *word);
    for (size_t i = 0, to = step; i < trellis->steps; i++) {
        word[to / 64] |= (uint64_t)conv_word_bit(path, i) << to % 64;
        to = to + 1 == trellis->steps ? 0 : to + 1;
    }
}

static bool in_earlier_ring(const conv_surest *search, const ring_start *current)
{
    for (const ring_start *start = search->starts; start < current; start++)
        if (conv_state_before(search->trellis, search->word, start->step) == start->state)
            return true;
    return false;
}

void conv_surest_collect(conv_surest *search, conv_shortlist *list)
{
    const size_t word_bytes = conv_word_size(search->trellis) * sizeof *search->word;
    for (const ring_start *start = search->starts; start < search->starts + search->start_count;
         start++) {
        int32_t cost = conv_ring_open(search->ring, search->costs + start->step, start->state);
        for (; cost != CONV_NO_PATH && conv_shortlist_admits(list, cost);
             cost = conv_ring_advance(search->ring)) {
            rotate(search->trellis, conv_ring_take(search->ring), start->step, search->word);
            if (!in_earlier_ring(search, start))
                memcpy(conv_shortlist_insert(list, cost), search->word, word_bytes);
        }
    }
}
