/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/search.h"

#include <string.h>

/* Lists up to this take the same lanes, and so nearly the same time. */
#define SHORTEST_LIST 8
#define LIST_GROWTH 4

static void allocate_guess(arena *a, const polar_code *code, polar_guess *guess)
{
    guess->codeword = ARENA_NEW(a, uint32_t, polar_words(code->n));
    guess->bits = ARENA_NEW(a, uint8_t, code->k);
}

static void allocate_walk(arena *a, const polar_plan *plan, polar_walk *walk)
{
    size_t width = 0;
    bool root_in_lanes = false; /* only where the whole word is one leaf */
    for (size_t i = 0; i < plan->options.segment_count; i++) {
        width = size_max(width, polar_width(plan->options.segments[i].list));
        root_in_lanes |= plan->trees[i][1] != NODE_MIXED;
    }
    walk->stages = plan->code->stages;
    for (unsigned stage = 0; stage <= walk->stages; stage++) {
        walk->shared[stage] = ARENA_NEW(a, int16_t, (size_t)1 << stage);
        if (stage < walk->stages || root_in_lanes)
            walk->lanes[stage] = ARENA_NEW(a, int16_t, width << stage);
    }
    walk->input = ARENA_NEW(a, int8_t, plan->code->n);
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
    allocate_walk(a, plan, &search->walk);
    allocate_guess(a, plan->code, &search->guess);
    allocate_guess(a, plan->code, &search->other);
    return arena_ok(a) ? search : NULL;
}

size_t polar_first_list(const polar_plan *plan, const polar_frame *frame, size_t segment)
{
    const polar_segment *part = &plan->options.segments[segment];
    const bool full =
        plan->options.full_list || !part->check_bits || frame->signal[segment] != SIGNAL_WHOLE;
    return full ? part->list : 1;
}

size_t polar_next_list(const polar_plan *plan, size_t segment, size_t list)
{
    const size_t longest = plan->options.segments[segment].list;
    return list < longest ? size_min(size_max(list * LIST_GROWTH, SHORTEST_LIST), longest) : 0;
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

/* Two words that differ only where the signal is erased have the same metric. So the chosen word
 * is in doubt if an equal one passes too, or if equals fill the list and may have overflowed it. */
static bool has_twin(polar_search *search, size_t segment, unsigned metric)
{
    for (size_t rank = search->guess.rank + 1; rank < search->walk.list; rank++) {
        if (search->list->take_best(&search->walk, search->other.codeword) != metric)
            return false;
        if (examine(search, segment, &search->other))
            return true;
    }
    return true;
}

/* Leaves the best path that passes, or else the best, in search->guess. Returns its metric. */
static unsigned choose_path(polar_search *search, size_t segment)
{
    search->list->take_best(&search->walk, search->guess.codeword);
    if (examine(search, segment, &search->guess))
        return 0;
    for (size_t rank = 1; rank < search->walk.list; rank++) {
        const unsigned metric = search->list->take_best(&search->walk, search->other.codeword);
        if (metric >= POLAR_HORIZON)
            break;
        if (examine(search, segment, &search->other)) {
            const polar_guess chosen = search->other;
            search->other = search->guess;
            search->guess = chosen;
            search->guess.rank = rank;
            return metric;
        }
    }
    return 0;
}

static void examine_lone_path(polar_search *search, const polar_frame *frame, size_t segment)
{
    examine(search, segment, &search->guess);
    if (frame->signal[segment] != SIGNAL_WHOLE)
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
        examine_lone_path(search, frame, segment);
        return;
    }
    search->list->decode(walk);
    if (polar_is_stopped(walk))
        return;
    const unsigned metric = choose_path(search, segment);
    const polar_signal signal = frame->signal[segment];
    if (signal == SIGNAL_LOST ||
        (signal == SIGNAL_GAPPED && phyfec_verdict_accepted(search->guess.verdict) &&
         has_twin(search, segment, metric)))
        search->guess.verdict = PHYFEC_NO_SIGNAL;
}

void polar_adopt(polar_search *search, const polar_frame *frame, const uint32_t *codeword)
{
    memcpy(search->guess.codeword, codeword, polar_words(search->plan->code->n) * sizeof *codeword);
    examine_lone_path(search, frame, 0);
}
