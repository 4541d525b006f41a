/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/search.h"

#include <string.h>

/* A word is tested against at most 2^this twins. */
#define MOST_TWIN_DIMENSIONS 8

static void allocate_guess(arena *a, const polar_code *code, polar_guess *guess)
{
    guess->codeword = ARENA_NEW(a, uint32_t, polar_words(code->n));
    guess->bits = ARENA_NEW(a, uint8_t, code->k);
}

void polar_walk_allocate(arena *a, const polar_plan *plan, size_t frames, polar_walk *walk)
{
    size_t width = 0;
    bool root_in_lanes = false; /* only where the whole word is one leaf */
    for (size_t i = 0; i < plan->options.segment_count; i++) {
        width = size_max(width, polar_width(plan->options.segments[i].list));
        root_in_lanes |= plan->trees[i][1] != NODE_MIXED;
    }
    width = frames > 1 ? frames * POLAR_SHORT_LIST : width;
    walk->stages = plan->code->stages;
    for (unsigned stage = 0; stage <= walk->stages; stage++) {
        walk->shared[stage] = ARENA_NEW(a, int16_t, frames << stage);
        if (stage < walk->stages || root_in_lanes)
            walk->lanes[stage] = ARENA_NEW(a, int16_t, width << stage);
    }
    walk->input = ARENA_NEW(a, int8_t, frames * size_max(plan->code->n, MOST_LANES));
    const size_t row = polar_row_length(width);
    walk->words = ARENA_NEW(a, int16_t, row * ceil_div(plan->code->n, 1 << POLAR_WORD_STAGE));
    walk->metric = ARENA_NEW(a, int16_t, row);
    walk->unused = ARENA_NEW(a, int16_t, row);
    walk->sums = ARENA_NEW(a, int16_t, row);
}

polar_search *polar_search_create(arena *a, const polar_plan *plan)
{
    polar_search *search = ARENA_NEW(a, polar_search, 1);
    if (!search)
        return NULL;
    search->plan = plan;
    search->list = KERNEL_PICK(polar_list, arena_isa(a));
    search->single = KERNEL_PICK(polar_single, arena_isa(a));
    search->scratch = ARENA_NEW(a, uint32_t, polar_words(plan->code->n));
    search->twins = polar_twins_create(a, plan->code);
    polar_walk_allocate(a, plan, 1, &search->walk);
    allocate_guess(a, plan->code, &search->guess);
    allocate_guess(a, plan->code, &search->other);
    return arena_ok(a) ? search : NULL;
}

bool polar_list_grows(const polar_plan *plan, const polar_frame *frame, size_t segment)
{
    return !plan->options.schedule.full_list && plan->options.segments[segment].check_bits &&
           frame->signal[segment] == SIGNAL_WHOLE;
}

size_t polar_first_list(const polar_plan *plan, const polar_frame *frame, size_t segment)
{
    return polar_list_grows(plan, frame, segment) ? plan->ladders[segment][0]
                                                  : plan->options.segments[segment].list;
}

size_t polar_next_list(const polar_plan *plan, size_t segment, size_t list)
{
    const uint16_t *rung = plan->ladders[segment];
    while (*rung && *rung <= list)
        rung++;
    return *rung;
}

/* Reads the bits out of guess->codeword and tests them. */
static bool examine(polar_search *search, size_t segment, polar_guess *guess)
{
    const polar_plan *plan = search->plan;
    const polar_code *code = plan->code;
    const polar_options *options = &plan->options;
    code->packed->transform(guess->codeword, code->n, search->scratch);
    code->packed->gather(&code->information, search->scratch, code->n, guess->bits);
    guess->rank = 0;
    if (!options->segments[segment].check_bits)
        guess->verdict = PHYFEC_UNCHECKED;
    else if (options->test(options->context, segment, guess->bits + plan->first_bit[segment]))
        guess->verdict = PHYFEC_OK;
    else
        guess->verdict = PHYFEC_CRC_FAILED;
    return phyfec_verdict_accepted(guess->verdict);
}

/* Leaves the best path that passes, or else the best, in search->guess. */
static void choose_path(polar_search *search, size_t segment)
{
    search->list->take_best(&search->walk, search->guess.codeword);
    if (examine(search, segment, &search->guess))
        return;
    for (size_t rank = 1; rank < search->walk.list; rank++) {
        if (search->list->take_best(&search->walk, search->other.codeword) >= POLAR_HORIZON)
            return;
        if (examine(search, segment, &search->other)) {
            const polar_guess chosen = search->other;
            search->other = search->guess;
            search->guess = chosen;
            search->guess.rank = rank;
            return;
        }
    }
}

/* Whether the erasures leave too many words alike, or a twin of the chosen one that passes too. */
static bool is_in_doubt(polar_search *search, const polar_frame *frame, size_t segment)
{
    const polar_plan *plan = search->plan;
    const polar_options *options = &plan->options;
    if (frame->signal[segment] != SIGNAL_GAPPED)
        return frame->signal[segment] == SIGNAL_LOST;
    const unsigned dimension = polar_twins_find(search->twins, plan->trees[segment], frame->soft);
    if (dimension > size_min(options->segments[segment].check_bits / 2, MOST_TWIN_DIMENSIONS))
        return true;
    const uint8_t *bits = search->guess.bits + plan->first_bit[segment];
    for (uint32_t twin = 1; search->guess.verdict == PHYFEC_OK && !(twin >> dimension); twin++) {
        polar_twins_get(search->twins, twin, bits, search->other.bits);
        if (options->test(options->context, segment, search->other.bits))
            return true;
    }
    return false;
}

static void doubt_guess(polar_search *search, const polar_frame *frame, size_t segment)
{
    if (is_in_doubt(search, frame, segment))
        search->guess.verdict = PHYFEC_NO_SIGNAL;
}

void polar_attempt(polar_search *search, const polar_frame *frame, size_t segment, size_t list,
                   const uint32_t *known)
{
    const polar_code *code = search->plan->code;
    polar_walk *walk = &search->walk;
    walk->tree = search->plan->trees[segment];
    walk->list = list;
    code->packed->to_llrs(frame->soft, known, code->n, walk->input);
    if (list == 1 && search->plan->fits_int8) {
        search->single->decode(walk, search->guess.codeword);
        examine(search, segment, &search->guess);
    } else {
        search->list->decode(walk);
        if (polar_is_stopped(walk))
            return;
        choose_path(search, segment);
    }
    doubt_guess(search, frame, segment);
}

void polar_adopt(polar_search *search, const polar_frame *frame, const uint32_t *codeword)
{
    memcpy(search->guess.codeword, codeword, polar_words(search->plan->code->n) * sizeof *codeword);
    examine(search, 0, &search->guess);
    doubt_guess(search, frame, 0);
}

void polar_adopt_list(polar_search *search, const polar_frame *frame, const polar_walk *lists,
                      size_t place)
{
    const size_t bytes = POLAR_SHORT_LIST * sizeof(int16_t), first = place * POLAR_SHORT_LIST;
    polar_walk *walk = &search->walk;
    walk->list = lists->list;
    walk->width = POLAR_SHORT_LIST;
    memcpy(walk->metric, lists->metric + first, bytes);
    memcpy(walk->metric + POLAR_SHORT_LIST, lists->metric + first, bytes);
    for (size_t i = 0; i < ceil_div(search->plan->code->n, 1 << POLAR_WORD_STAGE); i++)
        memcpy(walk->words + i * polar_row_length(POLAR_SHORT_LIST),
               lists->words + i * lists->width + first, bytes);
    choose_path(search, 0);
    doubt_guess(search, frame, 0);
}
