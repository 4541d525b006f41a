/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "code/family.h"

#include <stdio.h>
#include <string.h>

struct phyfec_code {
    arena *arena;
    const code_family *family;
    void *state;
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

static phyfec_code *build(arena *a, const char *description)
{
    const key_values *keys = keys_parse(a, description, "code family", phyfec_family_at);
    phyfec_code *code = keys ? ARENA_NEW(a, phyfec_code, 1) : NULL;
    if (!code)
        return NULL;
    phyfec_code_info *info = &code->info;
    info->family = keys_family(keys);
    info->description = keys_description(keys);
    info->isa = arena_isa(a);
    code->arena = a;
    code->family = (const code_family *)info->family;
    code->state = code->family->create(a, keys, info);
    if (info->segments <= 1) {
        info->segments = 1;
        info->segment_bits[0] = info->payload_bits;
    }
    info->memory_bytes = arena_bytes(a);
    return code->state ? code : NULL;
}

phyfec_code *phyfec_code_create_on(const char *description, phyfec_isa isa, phyfec_error *error)
{
    arena *a = arena_create(NULL, isa, error);
    return a ? arena_finish(a, build(a, description)) : NULL;
}

phyfec_code *phyfec_code_create(const char *description, phyfec_error *error)
{
    return phyfec_code_create_on(description, PHYFEC_ISA_AUTO, error);
}

const phyfec_code_info *phyfec_code_describe(const phyfec_code *code) { return &code->info; }

phyfec_status phyfec_code_encode(phyfec_code *code, const uint8_t *payload, size_t frames,
                                 uint8_t *coded, phyfec_error *error)
{
    const phyfec_code_info *info = &code->info;
    const phyfec_status status =
        bits_check(info->isa, info->family->name, payload, frames * info->payload_bits, error);
    for (size_t i = 0; status == PHYFEC_SUCCESS && i < frames; i++)
        code->family->encode(code->state, payload + i * info->payload_bits, code->next_encoded++,
                             coded + i * info->coded_bits);
    return status;
}

void phyfec_code_decode(phyfec_code *code, phyfec_soft soft, size_t frames, uint8_t *payload,
                        phyfec_result *results)
{
    if (!frames)
        return;
    const code_family *family = code->family;
    const phyfec_segment_listener *listener = code->listener.settled ? &code->listener : NULL;
    code_frame frame = {soft, payload, results, code->next_decoded, listener};
    memset(results, 0, frames * sizeof *results);
    while (frames) {
        size_t done = frames > 1 && family->decode_batch
                          ? family->decode_batch(code->state, &frame, frames)
                          : 0;
        if (!done) {
            family->decode(code->state, &frame);
            done = 1;
        }
        frame.soft = phyfec_soft_skip(frame.soft, done * code->info.coded_bits);
        frame.payload += done * code->info.payload_bits;
        frame.result += done;
        frame.id += done;
        frames -= done;
    }
    code->next_decoded = frame.id;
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
