/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/batch.h"
#include "polar/team.h"

#include <string.h>

struct polar_decoder {
    polar_plan plan;
    const soft_kernels *soft;
    polar_search *search;
    polar_frame frame;
    polar_batch *batch; /* or NULL */
    polar_team *team;   /* or NULL */

    /* The frame in hand. */
    uint32_t *known; /* the codeword of the frozen bits and the settled segments */
    uint8_t *bits;
    size_t keep;
    phyfec_result *result;
};

/* The first rejection stands for the frame, and a frame is `ok` only if all of it was checked. */
static void record_verdict(polar_decoder *d, size_t segment, phyfec_verdict verdict)
{
    const polar_options *options = &d->plan.options;
    phyfec_result *result = d->result;
    if (!segment || (phyfec_verdict_accepted(result->verdict) && verdict != PHYFEC_OK))
        result->verdict = verdict;
    if (options->segment_count > 1)
        result->segment_verdict[segment] = (uint8_t)verdict;
    if (options->settled)
        options->settled(options->context, segment, verdict, d->bits + d->plan.first_bit[segment]);
}

/* Makes a guess final. Returns whether there is more to decode. */
static bool settle(void *decoder, size_t segment, const polar_guess *guess)
{
    polar_decoder *d = decoder;
    const polar_options *options = &d->plan.options;
    const size_t first = d->plan.first_bit[segment];
    const size_t end = size_min(first + options->segments[segment].bits, d->keep);
    memcpy(d->bits + first, guess->bits + first, end - first);
    polar_add_words(d->known, guess->codeword, d->plan.code->n);
    if (!segment || (int32_t)guess->rank > d->result->rank)
        d->result->rank = (int32_t)guess->rank;
    record_verdict(d, segment, guess->verdict);
    if (options->schedule.stop_at_failure && !phyfec_verdict_accepted(guess->verdict)) {
        memset(d->bits + end, 0, d->keep - end);
        while (segment + 1 < options->segment_count)
            record_verdict(d, ++segment, guess->verdict);
    }
    return segment + 1 < options->segment_count;
}

polar_decoder *polar_decoder_create(arena *a, const polar_code *code, const polar_options *options)
{
    polar_decoder *d = code ? ARENA_NEW(a, polar_decoder, 1) : NULL;
    if (!d || !polar_plan_init(a, code, options, &d->plan))
        return NULL;
    d->soft = WIDE_PICK(soft_ops, arena_isa(a));
    d->frame.soft = ARENA_NEW(a, int8_t, code->n);
    d->known = ARENA_NEW(a, uint32_t, polar_words(code->n));
    d->search = polar_search_create(a, &d->plan);
    d->batch = polar_batch_create(a, &d->plan);
    d->team = d->search ? polar_team_create(a, d->search, settle, d) : NULL;
    return arena_ok(a) ? d : NULL;
}

/* The list to try now that `list` has been, or 0 if its guess stands. */
static size_t list_after(const polar_decoder *d, size_t segment, size_t list)
{
    const bool failed = d->search->guess.verdict == PHYFEC_CRC_FAILED;
    return failed ? polar_next_list(&d->plan, segment, list) : 0;
}

/* Starts the first segment at `list`, or with the guess in hand if that is 0. Trees apart, other
 * threads are woken only when a real list is needed: successive cancellation is over sooner than
 * they wake. */
static void decode_segments(polar_decoder *d, const polar_frame *frame, size_t list)
{
    for (size_t segment = 0;; list = polar_first_list(&d->plan, frame, ++segment)) {
        for (; list; list = list_after(d, segment, list)) {
            if (d->team && (list > 1 || d->plan.options.schedule.ramp_count)) {
                polar_team_run(d->team, frame, segment, list, d->known);
                return;
            }
            polar_attempt(d->search, frame, segment, list, d->known);
        }
        if (!settle(d, segment, &d->search->guess))
            return;
    }
}

static void start_frame(polar_decoder *d, const uint8_t *frozen, uint8_t *bits, size_t keep,
                        phyfec_result *result)
{
    polar_frozen_codeword(d->plan.code, frozen, d->known);
    d->bits = bits;
    d->keep = keep;
    d->result = result;
}

static void finish_frame(polar_decoder *d, const polar_frame *frame)
{
    d->result->reliability = polar_frame_reliability(&d->plan, frame, d->known);
}

void polar_decode(polar_decoder *d, phyfec_soft soft, const uint8_t *frozen, uint8_t *bits,
                  phyfec_result *result)
{
    polar_frame_read(&d->plan, d->soft, soft, d->search->scratch, &d->frame);
    start_frame(d, frozen, bits, d->plan.code->k, result);
    decode_segments(d, &d->frame, polar_first_list(&d->plan, &d->frame, 0));
    finish_frame(d, &d->frame);
}

/* Where a batch's outputs go, and the frames of it that wait for a short list. */
typedef struct {
    uint8_t *bits;
    size_t keep;
    phyfec_result *results;
    size_t waiting[POLAR_MOST_LISTS], waiting_count;
} batch_call;

/* From `list` on, or with the guess in hand if that is 0. */
static void finish_in_batch(polar_decoder *d, const batch_call *call, size_t i, size_t list)
{
    start_frame(d, NULL, call->bits + i * call->keep, call->keep, &call->results[i]);
    decode_segments(d, &d->batch->frames[i], list);
    finish_frame(d, &d->batch->frames[i]);
}

static void run_short_lists(polar_decoder *d, batch_call *call)
{
    polar_batch *batch = d->batch;
    const size_t count = call->waiting_count, list = batch->lists.list;
    call->waiting_count = 0;
    if (count < 2) {
        for (size_t place = 0; place < count; place++)
            finish_in_batch(d, call, call->waiting[place], list);
        return;
    }
    const int8_t *soft[POLAR_MOST_LISTS];
    for (size_t place = 0; place < POLAR_MOST_LISTS; place++)
        soft[place] = batch->frames[call->waiting[place < count ? place : 0]].soft;
    batch->list_kernels->decode(&batch->lists, soft);
    for (size_t place = 0; place < count; place++) {
        polar_adopt_list(d->search, &batch->frames[call->waiting[place]], &batch->lists, place);
        finish_in_batch(d, call, call->waiting[place], list_after(d, 0, list));
    }
}

size_t polar_decode_batch(polar_decoder *d, phyfec_soft soft, size_t count, size_t keep,
                          uint8_t *bits, phyfec_result *results)
{
    polar_batch *batch = d->batch;
    if (!batch || count < POLAR_LEAST_BATCH)
        return 0;
    count = size_min(count, batch->kernels->frames);
    for (size_t i = 0; i < count; i++)
        polar_frame_read(&d->plan, d->soft, phyfec_soft_skip(soft, i * d->plan.code->n),
                         d->search->scratch, &batch->frames[i]);
    if (batch->cancels)
        polar_batch_run(batch);
    batch_call call = {.bits = bits, .keep = keep, .results = results};
    for (size_t i = 0; i < count; i++) {
        size_t list = polar_first_list(&d->plan, &batch->frames[i], 0);
        if (list == 1 && batch->cancels) {
            polar_adopt(d->search, &batch->frames[i], batch->codewords[i]);
            list = list_after(d, 0, list);
        }
        if (list && list == batch->lists.list)
            call.waiting[call.waiting_count++] = i;
        else
            finish_in_batch(d, &call, i, list);
        if (call.waiting_count == batch->list_kernels->frames)
            run_short_lists(d, &call);
    }
    run_short_lists(d, &call);
    return count;
}
