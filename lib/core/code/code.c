/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "code/object.h"

#include <stdio.h>
#include <string.h>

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
        code->workers[code->threads].state = code->family->create(a, keys, info);
        if (!code->workers[code->threads].state)
            return NULL;
    }
    if (info->segments <= 1) {
        info->segments = 1;
        info->segment_bits[0] = info->payload_bits;
    }
    code->ids = code->family->ids ? code->family->ids(code->workers->state) : NULL;
    code_prepare_receiver(a, keys, code);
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

static void release(void *code) { phyfec_code_destroy(code); }

phyfec_code *code_create_in(arena *a, const char *description)
{
    phyfec_error error;
    phyfec_code *code = create(description, arena_isa(a), 1, &error);
    if (!code)
        arena_fail(a, error.status, "%s", error.message);
    return code && arena_adopt(a, release, code) ? code : NULL;
}

const phyfec_code_info *phyfec_code_describe(const phyfec_code *code) { return &code->info; }

void *code_state(phyfec_code *code, const code_family *family)
{
    return code->family == family ? code->workers->state : NULL;
}

const scrambler *code_scrambler(const phyfec_code *code) { return &code->scrambler; }

bool code_finds_sign(const phyfec_code *code) { return code->to_invert; }

void code_own_certainties(phyfec_code *code, bool ours) { code->certainties_are_ours = ours; }

void code_write_own_id(const phyfec_code *code, uint64_t count, uint8_t *payload)
{
    if (code->ids)
        bits_write(id_of_block(code->ids, count), code->ids->payload_bits, payload);
}

phyfec_status phyfec_code_number(phyfec_code *code, const uint32_t *ids, size_t count,
                                 phyfec_error *error)
{
    phyfec_status status = id_check(code->ids, ids, count, error);
    if (status == PHYFEC_SUCCESS && count && code->ids->payload_bits)
        status = error_set(error, PHYFEC_BAD_ARGUMENT,
                           "with guard=own-id, a block's ID is the start of its payload");
    code->own_ids = ids;
    code->own_id_count = status == PHYFEC_SUCCESS ? count : 0;
    return status;
}

static uint64_t next_id(phyfec_code *code)
{
    if (!code->own_id_count)
        return code->ids ? id_of_block(code->ids, code->next_encoded++) : code->next_encoded++;
    code->own_id_count--;
    return *code->own_ids++;
}

phyfec_status phyfec_code_encode(phyfec_code *code, const uint8_t *payload, size_t frames,
                                 uint8_t *coded, phyfec_error *error)
{
    const phyfec_code_info *info = &code->info;
    phyfec_status status =
        bits_check(info->isa, info->family->name, payload, frames * info->payload_bits, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    const size_t id_bits = code->ids ? code->ids->payload_bits : 0;
    for (size_t together = 0; frames--; payload += info->payload_bits, coded += info->coded_bits) {
        if (id_bits && status == PHYFEC_SUCCESS)
            status =
                id_check(code->ids, &(uint32_t){(uint32_t)bits_read(payload, id_bits)}, 1, error);
        const uint64_t id = next_id(code);
        if (!together && !code->ids && code->family->encode_batch)
            together = code->family->encode_batch(code->workers->state, payload, frames + 1, coded);
        if (together)
            together--;
        else
            code->family->encode(code->workers->state, payload, id, coded);
        scrambler_send(&code->scrambler, 0, info->coded_bits, coded);
    }
    return status;
}

void phyfec_code_reset(phyfec_code *code, uint64_t first_id)
{
    code->next_encoded = code->next_decoded = first_id;
    code->own_id_count = 0;
    if (code->ids)
        id_forget(code->ids);
}

void phyfec_code_destroy(phyfec_code *code)
{
    if (code)
        arena_destroy(code->arena);
}
