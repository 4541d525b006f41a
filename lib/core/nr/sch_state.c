/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/sch_state.h"

#include "base/sizes.h"

#include <string.h>

sch_state *sch_state_create(arena *a, const sch_format *format, bool combining)
{
    sch_state *s = ARENA_NEW(a, sch_state, 1);
    if (!s)
        return NULL;
    s->format = format;
    s->bits = arena_alloc(a, format->blocks, format->data_bits);
    s->blocks = ARENA_NEW(a, sch_block_result, format->blocks);
    if (combining) {
        s->capacity = size_min(format->blocks * sch_longest_buffer(format),
                               format->soft_buffer ? format->soft_buffer : SIZE_MAX);
        s->memories = ARENA_NEW(a, sch_memory, format->blocks);
        s->storage = ARENA_NEW(a, float, s->capacity);
    }
    if (!arena_ok(a))
        return NULL;
    sch_state_clear(s);
    return s;
}

void sch_state_clear(sch_state *state)
{
    for (size_t b = 0; b < state->format->blocks; b++)
        state->blocks[b] = (sch_block_result){.verdict = PHYFEC_NO_SIGNAL};
    sch_state_flush(state, sch_all_groups(state->format));
}

void sch_state_flush(sch_state *state, uint32_t groups)
{
    const sch_format *f = state->format;
    for (size_t g = 0; state->memories && g < f->groups; g++)
        for (size_t b = sch_group_start(f, g); groups >> g & 1 && b < sch_group_start(f, g + 1);
             b++)
            state->memories[b].held = 0;
}

uint32_t sch_state_passed(const sch_state *state)
{
    const sch_format *f = state->format;
    uint32_t passed = sch_all_groups(f);
    for (size_t g = 0; g < f->groups; g++)
        for (size_t b = sch_group_start(f, g); b < sch_group_start(f, g + 1); b++)
            if (state->blocks[b].verdict != PHYFEC_OK)
                passed &= ~(1u << g);
    return passed;
}

size_t sch_state_soft_values(const sch_state *state)
{
    size_t count = 0;
    for (size_t b = 0; state->memories && b < state->format->blocks; b++)
        count += state->memories[b].held;
    return count;
}

static size_t weight_of(const sch_state *state, size_t block)
{
    const sch_format *f = state->format;
    const size_t weight = f->soft_buffer ? f->weights[sch_group_of(f, block)] : 1;
    return state->blocks[block].verdict == PHYFEC_OK ? 0 : weight;
}

/* The blocks keep their order, so values that move down can all move first, from the front, and the
 * others then from the back. A room shrinks only when a group fails its CRC and joins again. */
void sch_state_share_out(sch_state *state)
{
    const sch_format *f = state->format;
    size_t total = 0, used = 0;
    for (size_t b = 0; b < f->blocks; b++)
        total += weight_of(state, b);
    for (size_t step = 0; step < 2 * f->blocks; step++) {
        const bool forward = step < f->blocks;
        const size_t b = forward ? step : 2 * f->blocks - 1 - step;
        if (state->blocks[b].verdict == PHYFEC_OK)
            continue;
        const size_t room =
            size_min(f->n, state->capacity * weight_of(state, b) / size_max(total, 1));
        sch_memory *memory = &state->memories[b];
        float *place = state->storage + (forward ? used : used - room);
        used = forward ? used + room : used - room;
        memory->held = size_min(memory->held, room);
        if (forward && memory->held && place > memory->values)
            continue;
        if (memory->held && place != memory->values)
            memmove(place, memory->values, memory->held * sizeof *place);
        memory->values = place;
        memory->room = room;
    }
}
