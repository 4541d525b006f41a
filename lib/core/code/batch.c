/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A decode call: sharing its frames among threads, and telling the segment listener. */
#include "base/sizes.h"
#include "code/object.h"

#include <stdatomic.h>

#define LONG_SHARE 1024 /* frames */

typedef struct {
    const phyfec_code *code;
    code_frame first;
    size_t count, share;
    atomic_size_t taken;
} shared_batch;

static void decode_shares(void *context, size_t worker)
{
    shared_batch *batch = context;
    for (size_t at; (at = atomic_fetch_add(&batch->taken, batch->share)) < batch->count;)
        code_decode_frames(batch->code, &batch->code->workers[worker],
                           code_skip(batch->code, batch->first, at),
                           size_min(batch->share, batch->count - at));
}

typedef struct {
    const phyfec_segment_listener *listener;
    size_t told;
} segment_relay;

/* Any other verdict may yet change. */
static void tell_if_final(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                          const uint8_t *payload, size_t bits)
{
    segment_relay *relay = user;
    if (segment == relay->told && verdict == PHYFEC_OK)
        relay->listener->settled(relay->listener->user, frame, relay->told++, verdict, payload,
                                 bits);
}

static void tell_from(const phyfec_code *code, code_frame frame, size_t first)
{
    const size_t *bits = code->info.segment_bits;
    for (size_t i = 0; i < code->info.segments; frame.payload += bits[i++])
        if (i >= first)
            code->listener.settled(code->listener.user, frame.id, i,
                                   (phyfec_verdict)frame.result->segment_verdict[i], frame.payload,
                                   bits[i]);
}

static void decode_and_tell(const phyfec_code *code, code_frame frame)
{
    segment_relay relay = {&code->listener, 0};
    frame.listener = &(phyfec_segment_listener){tell_if_final, &relay};
    code_decode_frames(code, code->workers, frame, 1);
    tell_from(code, frame, relay.told);
}

/* Several shares a thread even out slow frames. Many frames even out by themselves, and each share
 * ends with a batch's lanes running empty. */
static size_t share_of(size_t count, size_t threads)
{
    const size_t each = ceil_div(count, threads);
    return each <= 32 ? ceil_div(each, 8)
                      : round_up(ceil_div(each, size_min(4, ceil_div(each, LONG_SHARE))), 2);
}

static void decode_run(const phyfec_code *code, code_frame first, size_t count)
{
    const bool telling = code->listener.settled && code->info.segments > 1;
    if (code->threads > 1 && count > 1) {
        shared_batch batch = {code, first, count, share_of(count, code->threads), 0};
        pool_run(code->team, decode_shares, &batch);
        for (size_t i = 0; telling && i < count; i++)
            tell_from(code, code_skip(code, first, i), 0);
    } else if (telling) {
        for (size_t i = 0; i < count; i++)
            decode_and_tell(code, code_skip(code, first, i));
    } else if (count) {
        code_decode_frames(code, code->workers, first, count);
    }
}

void phyfec_code_decode(phyfec_code *code, phyfec_soft soft, size_t frames, uint8_t *payload,
                        phyfec_result *results)
{
    const size_t collected = size_min(frames, code->frames_to_collect);
    const code_frame first = {soft, payload, results, code->next_decoded, NULL, code->collected};
    code_frame rest = frames ? code_skip(code, first, collected) : first;
    code->collected = rest.findings;
    code->frames_to_collect -= collected;
    code->next_decoded += frames;
    rest.findings.width = 0;
    decode_run(code, first, collected);
    decode_run(code, rest, frames - collected);
    if (code->ids)
        id_review(code->ids, first.id, results, frames);
}

phyfec_status phyfec_code_expect(phyfec_code *code, const uint32_t *asked, size_t count,
                                 phyfec_error *error)
{
    const phyfec_status status = id_check(code->ids, asked, count, error);
    if (status == PHYFEC_SUCCESS && code->ids)
        id_expect(code->ids, asked, count);
    return status;
}

bool phyfec_code_hold(phyfec_code *code, phyfec_result *last)
{
    return code->ids && id_hold(code->ids, last);
}

void phyfec_code_collect(phyfec_code *code, float *values, size_t width, size_t frames)
{
    code->collected = (findings){values, values ? width : 0};
    code->frames_to_collect = frames;
}

void phyfec_code_listen(phyfec_code *code, const phyfec_segment_listener *listener)
{
    code->listener = listener ? *listener : (phyfec_segment_listener){NULL, NULL};
}
