/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "base/pool.h"
#include "base/sizes.h"
#include "code/family.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

struct phyfec_code {
    arena *arena;
    const code_family *family;
    size_t threads;
    void *states[PHYFEC_MAX_THREADS]; /* one for each thread */
    pool *team;
    phyfec_code_info info;
    uint64_t next_encoded, next_decoded;
    phyfec_segment_listener listener;
};

void info_add_detail(phyfec_code_info *info, const char *name, const char *format, ...)
{
    if (info->detail_count == PHYFEC_MAX_DETAILS)
        return;
    phyfec_detail *detail = &info->details[info->detail_count++];
    detail->name = name;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(detail->value, sizeof detail->value, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof detail->value)
        memcpy(detail->value + sizeof detail->value - sizeof "...", "...", sizeof "...");
}

static phyfec_code *build(arena *a, const char *description, int threads)
{
    if (threads < 1 || threads > PHYFEC_MAX_THREADS) {
        arena_refuse(a, "threads=%d is not from 1 to %d", threads, PHYFEC_MAX_THREADS);
        return NULL;
    }
    const key_values *keys = keys_parse(a, description, "code family", phyfec_family_at);
    phyfec_code *code = keys ? ARENA_NEW(a, phyfec_code, 1) : NULL;
    if (!code)
        return NULL;
    code->arena = a;
    code->family = (const code_family *)keys_family(keys);
    phyfec_code_info *info = &code->info;
    for (; code->threads < (size_t)threads; code->threads++) {
        *info = (phyfec_code_info){.family = keys_family(keys),
                                   .description = keys_description(keys),
                                   .isa = arena_isa(a)};
        code->states[code->threads] = code->family->create(a, keys, info);
        if (!code->states[code->threads])
            return NULL;
    }
    if (info->segments <= 1) {
        info->segments = 1;
        info->segment_bits[0] = info->payload_bits;
    }
    code->team = pool_create(a, code->threads);
    info->memory_bytes = arena_bytes(a);
    return code;
}

static phyfec_code *create(const char *description, phyfec_isa isa, int threads,
                           phyfec_error *error)
{
    arena *a = arena_create(NULL, isa, error);
    return a ? arena_finish(a, build(a, description, threads)) : NULL;
}

phyfec_code *phyfec_code_create(const char *description, phyfec_error *error)
{
    return create(description, PHYFEC_ISA_AUTO, 1, error);
}

phyfec_code *phyfec_code_create_on(const char *description, phyfec_isa isa, phyfec_error *error)
{
    return create(description, isa, 1, error);
}

phyfec_code *phyfec_code_create_threaded(const char *description, int threads, phyfec_error *error)
{
    return create(description, PHYFEC_ISA_AUTO, threads, error);
}

const phyfec_code_info *phyfec_code_describe(const phyfec_code *code) { return &code->info; }

void *code_state(phyfec_code *code, const code_family *family)
{
    return code->family == family ? code->states[0] : NULL;
}

phyfec_status phyfec_code_encode(phyfec_code *code, const uint8_t *payload, size_t frames,
                                 uint8_t *coded, phyfec_error *error)
{
    const phyfec_code_info *info = &code->info;
    const phyfec_status status =
        bits_check(info->isa, info->family->name, payload, frames * info->payload_bits, error);
    for (size_t i = 0; status == PHYFEC_SUCCESS && i < frames; i++)
        code->family->encode(code->states[0], payload + i * info->payload_bits,
                             code->next_encoded++, coded + i * info->coded_bits);
    return status;
}

static code_frame skip_frames(const phyfec_code *code, code_frame frame, size_t count)
{
    frame.soft = phyfec_soft_skip(frame.soft, count * code->info.coded_bits);
    frame.payload += count * code->info.payload_bits;
    frame.result += count;
    frame.id += count;
    return frame;
}

static void decode_frames(const phyfec_code *code, void *state, code_frame frame, size_t count)
{
    const code_family *family = code->family;
    memset(frame.result, 0, count * sizeof *frame.result);
    while (count) {
        size_t done =
            count > 1 && family->decode_batch ? family->decode_batch(state, &frame, count) : 0;
        if (!done) {
            family->decode(state, &frame);
            done = 1;
        }
        frame = skip_frames(code, frame, done);
        count -= done;
    }
}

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
        decode_frames(batch->code, batch->code->states[worker],
                      skip_frames(batch->code, batch->first, at),
                      size_min(batch->share, batch->count - at));
}

void phyfec_code_decode(phyfec_code *code, phyfec_soft soft, size_t frames, uint8_t *payload,
                        phyfec_result *results)
{
    const phyfec_segment_listener *listener = code->listener.settled ? &code->listener : NULL;
    const code_frame first = {soft, payload, results, code->next_decoded, listener};
    code->next_decoded += frames;
    if (code->threads > 1 && frames > 1 && !listener) {
        /* Several shares a thread even out slow frames; 32 frames fill a batch decoder's lanes. */
        const size_t share = ceil_div(frames, 8 * code->threads);
        shared_batch batch = {code, first, frames, share > 4 ? round_up(share, 32) : share, 0};
        pool_run(code->team, decode_shares, &batch);
    } else if (frames) {
        decode_frames(code, code->states[0], first, frames);
    }
    if (code->family->review)
        code->family->review(code->states[0], first.id, results, frames);
}

void phyfec_code_reset(phyfec_code *code, uint64_t first_id)
{
    code->next_encoded = code->next_decoded = first_id;
}

void phyfec_code_listen(phyfec_code *code, const phyfec_segment_listener *listener)
{
    code->listener = listener ? *listener : (phyfec_segment_listener){NULL, NULL};
}

void phyfec_code_destroy(phyfec_code *code)
{
    if (code)
        arena_destroy(code->arena);
}
