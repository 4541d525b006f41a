/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/search.h"

#include <math.h>

/* Soft values are scaled to about the LLRs that a code of this rate works at: a low rate adds many
 * weak ones up, and a high rate needs fine steps among the few weak ones. That keeps the limit of
 * int8, and POLAR_HORIZON, near the same likelihood ratio for every code. Where the level would be
 * so low that rounding hurts, the code does without int8 and gets a higher one. */
#define HALF_RATE_LEVEL 24
#define LEAST_LEVEL 5
#define MOST_LEVEL 48
#define INT16_GAIN 4

#define LIST_GROWTH 4

static void choose_level(polar_plan *plan)
{
    const polar_code *code = plan->code;
    const float odds = (float)code->k / (float)size_max(code->n - code->k, 1);
    const float level = fminf(HALF_RATE_LEVEL * sqrtf(odds), MOST_LEVEL);
    plan->rate = (float)code->k / (float)code->n;
    plan->level = level >= LEAST_LEVEL ? level : fmaxf(INT16_GAIN * level, LEAST_LEVEL);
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

/* A tree never has more paths than on its own segment. */
static bool some_tree_crosses(const polar_options *options, size_t segment, size_t list)
{
    const polar_schedule *s = &options->schedule;
    for (size_t tree = segment + 1; tree < options->segment_count; tree++) {
        const size_t stage = s->ramp_count - size_min(tree - segment, s->ramp_count);
        if (list == size_min(s->ramp[stage], options->segments[tree].list))
            return true;
    }
    return false;
}

static void fill_ladder(const polar_options *options, size_t segment, uint16_t *ladder)
{
    const size_t own = options->segments[segment].list;
    const bool trees = options->schedule.ramp_count;
    size_t count = 0;
    for (size_t list = 1; list < own && count < POLAR_MOST_RAMP;
         list = trees ? list + 1 : size_max(list * LIST_GROWTH, POLAR_SHORT_LIST))
        if (!trees || some_tree_crosses(options, segment, list))
            ladder[count++] = (uint16_t)list;
    ladder[count] = (uint16_t)own;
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
    for (size_t i = 0; i < plan->options.segment_count; i++) {
        plan->trees[i] =
            polar_tree_create(a, code, plan->first_position[i], plan->first_position[i + 1]);
        fill_ladder(&plan->options, i, plan->ladders[i]);
    }
    return arena_ok(a);
}
