/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/search.h"

#include <math.h>

/* A code of lower rate adds more soft values up, so they start smaller. That keeps the limit of
 * int8, and POLAR_HORIZON, at about the same likelihood ratio for every code, until the level is so
 * low that rounding would cost more than clipping. */
#define LEVEL_PER_ROOT_RATE 30
#define LEAST_LEVEL 4
#define MOST_LEVEL 24

static void choose_level(polar_plan *plan)
{
    const polar_code *code = plan->code;
    const float level = LEVEL_PER_ROOT_RATE * sqrtf((float)code->k / (float)code->n);
    plan->level = fminf(fmaxf(level, LEAST_LEVEL), MOST_LEVEL);
    plan->fits_int8 = level >= LEAST_LEVEL && !code->parity_end;
}

static bool check_segments(arena *a, const polar_code *code, const polar_options *options)
{
    size_t bits = 0;
    if (options->segment_count > (code->parity_end ? 1 : PHYFEC_MAX_SEGMENTS))
        return arena_refuse(a, "%zu segments are too many for this code", options->segment_count);
    for (size_t i = 0; i < options->segment_count; i++) {
        const polar_segment *part = &options->segments[i];
        if (part->list < 1 || part->list > POLAR_MAX_LIST)
            return arena_refuse(a, "list=%zu is not from 1 to %d", part->list, POLAR_MAX_LIST);
        if (!part->bits || (part->check_bits && !options->test))
            return arena_refuse(a, "segment %zu is empty, or has check bits but no test", i);
        bits += part->bits;
    }
    return bits == code->k ||
           arena_refuse(a, "the segments have %zu bits, but the code has %zu", bits, code->k);
}

/* The frozen bits after a segment's last information bit still help to rank its paths, so the
 * segment reaches to the first information bit of the next. */
static void place_segments(polar_plan *plan)
{
    const polar_code *code = plan->code;
    const size_t count = plan->options.segment_count;
    for (size_t i = 1; i < count; i++)
        plan->first_bit[i] = plan->first_bit[i - 1] + plan->options.segments[i - 1].bits;
    for (size_t position = 0, bit = 0, next = 1; next < count; position++)
        if (code->roles[position] == POLAR_INFORMATION && bit++ == plan->first_bit[next])
            plan->first_position[next++] = position;
    plan->first_position[count] = code->n;
}

bool polar_plan_init(arena *a, const polar_code *code, const polar_options *options,
                     polar_plan *plan)
{
    *plan = (polar_plan){.code = code, .options = *options};
    if (options->segment_count <= 1) {
        plan->options.segment_count = 1;
        if (!options->segments[0].bits)
            plan->options.segments[0].bits = code->k;
    }
    if (!check_segments(a, code, &plan->options))
        return false;
    place_segments(plan);
    choose_level(plan);
    for (size_t i = 0; i < plan->options.segment_count; i++)
        plan->trees[i] =
            polar_tree_create(a, code, plan->first_position[i], plan->first_position[i + 1]);
    return arena_ok(a);
}
