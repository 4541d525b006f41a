/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/ring.h"

#include <string.h>

typedef struct {
    int32_t cost;
    conv_detour detour; /* its cheapest that has not been taken */
    size_t own_steps;   /* detours from this step on belong to its ancestors */
} ring_path;

struct conv_ring {
    const conv_trellis *trellis;
    const viterbi_kernels *viterbi;
    const trace_kernels *tracer;
    conv_pass pass;
    size_t capacity, count;
    size_t parent; /* of the next path */
    ring_path *paths;
    int32_t *offers; /* for each path, its cost with its detour */
    uint64_t *words;
};

conv_ring *conv_ring_create(arena *a, const conv_trellis *trellis, size_t capacity, int16_t *deltas)
{
    conv_ring *ring = ARENA_NEW(a, conv_ring, 1);
    if (!ring)
        return NULL;
    ring->trellis = trellis;
    ring->viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a));
    ring->tracer = KERNEL_PICK(trace_ops, arena_isa(a));
    ring->pass.compact = conv_suits_compact(trellis);
    ring->pass.deltas = deltas;
    ring->pass.ends = ARENA_NEW(a, int16_t, trellis->states);
    ring->capacity = capacity;
    ring->paths = ARENA_NEW(a, ring_path, capacity);
    ring->offers = ARENA_NEW(a, int32_t, capacity);
    ring->words = ARENA_NEW(a, uint64_t, capacity * conv_word_size(trellis));
    return arena_ok(a) ? ring : NULL;
}

static uint64_t *word_of(const conv_ring *ring, size_t path)
{
    return ring->words + path * conv_word_size(ring->trellis);
}

static void offer(conv_ring *ring, size_t path, conv_detour detour)
{
    ring->paths[path].detour = detour;
    ring->offers[path] =
        detour == CONV_NO_DETOUR ? CONV_NO_PATH : ring->paths[path].cost + conv_detour_cost(detour);
}

/* The cheapest of a path's detours after the one that it offered last. */
static conv_detour next_detour(const conv_ring *ring, size_t index)
{
    const conv_trellis *trellis = ring->trellis;
    const ring_path *path = &ring->paths[index];
    const uint64_t *word = word_of(ring, index);
    /* Counted from just above the last, the earlier detours wrap round to beyond all others. */
    const conv_detour floor = path->detour + 1;
    conv_detour nearest = CONV_NO_DETOUR - floor;
    unsigned state = conv_state_before(trellis, word, trellis->memory);
    for (size_t t = trellis->memory; t < path->own_steps; t++) {
        state = (2 * state + conv_word_bit(word, t)) & (trellis->states - 1);
        const conv_detour above =
            conv_detour_at(t, conv_delta(trellis, &ring->pass, t, state)) - floor;
        nearest = above < nearest ? above : nearest;
    }
    return nearest + floor;
}

int32_t conv_ring_open(conv_ring *ring, const conv_step_costs *costs, unsigned state)
{
    ring->pass.costs = costs;
    ring->pass.start = (int)state;
    ring->viterbi->run(ring->trellis, ring->trellis->steps, &ring->pass, 1);
    ring->count = 0;
    ring->paths[0] = (ring_path){ring->pass.offset + ring->pass.ends[state], CONV_NO_DETOUR,
                                 ring->trellis->steps};
    return ring->paths[0].cost;
}

/* Starts a new path as a copy of its parent, and returns the state to which its detour leads. */
static unsigned branch_off(conv_ring *ring, size_t path)
{
    const conv_trellis *trellis = ring->trellis;
    const uint64_t *parent = word_of(ring, ring->parent);
    const size_t step = conv_detour_step(ring->paths[ring->parent].detour);
    ring->paths[path] = (ring_path){ring->offers[ring->parent], CONV_NO_DETOUR, step};
    memcpy(word_of(ring, path), parent, conv_word_size(trellis) * sizeof *parent);
    offer(ring, ring->parent, next_detour(ring, ring->parent));
    return conv_state_before(trellis, parent, step) ^ trellis->states / 2;
}

const uint64_t *conv_ring_take(conv_ring *ring)
{
    const size_t path = ring->count++;
    conv_trace trace = {.pass = &ring->pass, .word = word_of(ring, path)};
    trace.state = path ? branch_off(ring, path) : (unsigned)ring->pass.start;
    ring->tracer->trace(ring->trellis, ring->paths[path].own_steps, &trace, 1);
    offer(ring, path, trace.nearest);
    return trace.word;
}

int32_t conv_ring_advance(conv_ring *ring)
{
    if (ring->count == ring->capacity)
        return CONV_NO_PATH;
    int32_t least = CONV_NO_PATH;
    size_t parent = 0;
    for (size_t i = 0; i < ring->count; i++) {
        parent = ring->offers[i] < least ? i : parent;
        least = ring->offers[i] < least ? ring->offers[i] : least;
    }
    ring->parent = parent;
    return least;
}
