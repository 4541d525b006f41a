/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/guard.h"

#include "base/bits.h"
#include "base/sizes.h"

#include <string.h>

#define MAX_ID_BITS 31

static bool make_runs(arena *a, column_runs *r, const uint8_t *excluded, size_t n)
{
    size_t count = 0;
    for (size_t i = 0; i < n; i++)
        count += !excluded[i] && (!i || excluded[i - 1]);
    r->runs = arena_alloc(a, count, sizeof *r->runs);
    for (size_t i = 0; r->runs && i < n; i++) {
        if (excluded[i])
            continue;
        if (!i || excluded[i - 1])
            r->runs[r->count++].start = (uint32_t)i;
        r->runs[r->count - 1].length++;
        r->total++;
    }
    return r->runs;
}

static bool choose_field(arena *a, guard_layout *g, const guard_plan *plan)
{
    if (!guard_has_id(plan->kind) && plan->kind != GUARD_CRC)
        return true;
    g->field_bits = plan->bits ? plan->bits : GUARD_FIELD_BITS;
    g->lead_bits = plan->kind == GUARD_OWN_ID ? g->field_bits : 0;
    if (plan->payload && plan->payload <= g->lead_bits)
        return arena_refuse(a, "payload=%zu must be longer than the ID of %zu bits at its start",
                            plan->payload, g->lead_bits);
    if (guard_has_id(plan->kind))
        return g->field_bits <= MAX_ID_BITS ||
               arena_refuse(a, "guard_bits=%zu, but a block ID has at most %d bits", plan->bits,
                            MAX_ID_BITS);
    for (phyfec_crc crc = 0; crc < PHYFEC_CRC_COUNT; crc++)
        if (phyfec_crc_length(crc) == g->field_bits)
            return (g->crc = crc_create(a, crc));
    return arena_refuse(a, "guard_bits=%zu, but a CRC has 6, 8, 11, 16, 24 or 32 bits", plan->bits);
}

/* Shares out the information bits that the payload leaves. Returns how many are guard bits. */
static size_t share_out(arena *a, guard_layout *g, const guard_plan *plan)
{
    const size_t k = g->information.total;
    const bool shorten = plan->kind == GUARD_SHORTEN;
    if (plan->kind == GUARD_KNOWN || shorten)
        g->known_bits = plan->bits || shorten ? plan->bits : plan->cover;
    const size_t needed = g->field_bits + g->known_bits;
    const size_t usual = shorten ? size_max(needed, plan->cover) : needed;
    if (plan->payload ? plan->payload - g->lead_bits + needed > k : usual >= k) {
        if (plan->payload)
            arena_refuse(a, "payload=%zu and %zu guard bits do not fit in k=%zu", plan->payload,
                         needed - g->lead_bits, k);
        else
            arena_refuse(a, "guard_bits=%zu leaves no payload in k=%zu", usual, k);
        return 0;
    }
    const size_t spare = (plan->payload ? k + g->lead_bits - plan->payload : usual) - needed;
    const size_t guarded = plan->kind == GUARD_NONE ? 0 : size_max(needed, plan->cover);
    const size_t top_up = shorten ? 0 : size_min(spare, guarded - needed);
    g->known_bits += top_up;
    g->shortened_bits = spare - top_up;
    return shorten ? guarded : needed + top_up;
}

/* After the guard positions comes the end of the information part. Shortening a punctured column
 * would save nothing, so those come last. */
static void fill_order(guard_layout *g, const guard_plan *plan, size_t guarded, uint8_t *taken)
{
    size_t count = 0;
    for (; count < size_min(guarded, plan->position_count); count++)
        taken[g->order[count] = plan->positions[count]] = 1;
    for (uint8_t punctured = 0; punctured < 2; punctured++)
        for (size_t column = g->n; column--;)
            if (!taken[column] && plan->punctured[column] == punctured)
                g->order[count++] = (uint16_t)column;
}

/* Marks `count` columns of the order from `first` on, over a copy of `base`. */
static const uint8_t *mark(const guard_layout *g, const uint8_t *base, size_t first, size_t count,
                           uint8_t *marks)
{
    memcpy(marks, base, g->n);
    for (size_t i = first; i < first + count; i++)
        marks[g->order[i]] = 1;
    return marks;
}

static void fill_pattern(arena *a, guard_layout *g, const guard_plan *plan, size_t guarded)
{
    const size_t reserved = g->field_bits + g->known_bits + g->shortened_bits;
    const size_t bits = size_min(guarded, reserved);
    if (plan->value_bits > bits)
        arena_refuse(a, "guard_value has %zu bits, but there are %zu guard bits", plan->value_bits,
                     bits);
    g->pattern = ARENA_NEW(a, uint8_t, reserved);
    for (size_t i = 0; arena_ok(a) && i < plan->value_bits; i++)
        g->pattern[bits - 1 - i] = plan->value[i];
}

guard_layout *guard_create(arena *a, const guard_plan *plan)
{
    guard_layout *g = ARENA_NEW(a, guard_layout, 1);
    uint8_t *marks = ARENA_NEW(a, uint8_t, plan->n);
    uint16_t *order = ARENA_NEW(a, uint16_t, plan->n);
    if (!arena_ok(a))
        return NULL;
    *g = (guard_layout){.kind = plan->kind, .n = plan->n, .order = order};
    if (!make_runs(a, &g->information, plan->parity, g->n) || !choose_field(a, g, plan))
        return NULL;
    const size_t guarded = share_out(a, g, plan), kept = g->field_bits + g->known_bits;
    if (!arena_ok(a))
        return NULL;
    fill_pattern(a, g, plan, guarded);
    fill_order(g, plan, guarded, memcpy(marks, plan->parity, g->n));
    make_runs(a, &g->payload, mark(g, plan->parity, 0, kept + g->shortened_bits, marks), g->n);
    make_runs(a, &g->sent, mark(g, plan->punctured, kept, g->shortened_bits, marks), g->n);
    return arena_ok(a) ? g : NULL;
}

void runs_gather(const column_runs *runs, const void *word, void *part)
{
    for (size_t i = 0, at = 0; i < runs->count; at += runs->runs[i++].length)
        memcpy((char *)part + at, (const char *)word + runs->runs[i].start, runs->runs[i].length);
}

void runs_scatter(const column_runs *runs, const void *part, void *word)
{
    for (size_t i = 0, at = 0; i < runs->count; at += runs->runs[i++].length)
        memcpy((char *)word + runs->runs[i].start, (const char *)part + at, runs->runs[i].length);
}

static size_t reserved_bits(const guard_layout *g)
{
    return g->information.total - g->payload.total;
}

void guard_insert(const guard_layout *g, const uint8_t *payload, uint32_t id, uint8_t *word)
{
    runs_scatter(&g->payload, payload + g->lead_bits, word);
    const uint64_t field = g->crc         ? crc_update(g->crc, 0, payload, g->payload.total)
                           : g->lead_bits ? bits_read(payload, g->lead_bits)
                                          : id;
    for (size_t i = 0; i < reserved_bits(g); i++)
        word[g->order[i]] =
            g->pattern[i] ^ (i < g->field_bits && (field >> (g->field_bits - 1 - i) & 1));
}

bool guard_extract(const guard_layout *g, const uint8_t *word, uint8_t *payload, int32_t *id)
{
    runs_gather(&g->payload, word, payload + g->lead_bits);
    uint32_t field = 0, wrong = 0;
    for (size_t i = 0; i < g->field_bits; i++)
        field = field << 1 | (word[g->order[i]] ^ g->pattern[i]);
    for (size_t i = g->field_bits; i < reserved_bits(g); i++)
        wrong |= word[g->order[i]] ^ g->pattern[i];
    bits_write(field, g->lead_bits, payload);
    if (guard_has_id(g->kind))
        *id = (int32_t)field;
    return !wrong && (!g->crc || field == crc_update(g->crc, 0, payload, g->payload.total));
}

void guard_blank(const guard_layout *g, int8_t *word)
{
    memset(word, 0, g->n);
    for (size_t i = g->field_bits + g->known_bits; i < reserved_bits(g); i++)
        word[g->order[i]] = g->pattern[i] ? INT8_MAX : -INT8_MAX;
}
