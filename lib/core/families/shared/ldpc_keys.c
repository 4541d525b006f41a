/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys of the LDPC coder. */
#include "base/sizes.h"
#include "families/shared/ldpc.h"
#include "keys/common_keys.h"

#include <stdlib.h>
#include <string.h>

#define BLIND_POSITIONS 8 /* for a matrix whose low-weight words are unknown */

const phyfec_key ldpc_guard_keys[] = {
    {"guard", "Guard", PHYFEC_KEY_CHOICE, .choices = GUARD_NAMES, .fallback = "none",
     .help =
         "What the guard positions hold: zeros that are sent, shortening zeros that are not, the "
         "block's number, or a CRC. A codeword with a wrong guard bit is a false_detection."},
    {"guard_bits", "Guard bits", PHYFEC_KEY_INTEGER, 1, MATRIX_MAX_SIDE,
     .help = "The length of the ID or CRC (by default 8; a CRC has 6, 8, 11, 16, 24 or 32), or the "
             "number of known bits (by default enough to hit every lightest word). With shorten, "
             "known bits that top up the shortening."},
    {"guard_at", "Guard positions", PHYFEC_KEY_INTEGER, 0, MATRIX_MAX_SIDE - 1, .list = true,
     .help = "Information positions, counted from 0, best first. By default those that `phyfec "
             "design` found."},
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, MATRIX_MAX_SIDE,
     .help = "By default all that the guard leaves. Spare bits top up an ID or CRC with known bits "
             "on the other guard positions; the rest are shortened."},
    {"words", "Design file", PHYFEC_KEY_FILE,
     .help = "What `phyfec design -o` wrote: guard positions, and words for the margin test. The "
             "Wi-Fi codes have theirs built in."},
    {0}};

const phyfec_key ldpc_iterations_key[] = {KEY_ITERATIONS("50"), {0}};

const phyfec_key ldpc_receiver_keys[] = {
    {"margin", "Margin test", PHYFEC_KEY_REAL, 0, 1e6, .choices = "off|on", .fallback = "off",
     .receiver = true,
     .help = "A frame is ambiguous if it beats another codeword by no more than this LLR. It costs "
             "no bits; on is 3. A matrix of your own needs its design file for the full effect."},
    {"ids", "Allowed block IDs", PHYFEC_KEY_TEXT, .receiver = true, .list = true,
     .help = "Values and ranges, as in 0-15+32; or count, the receiver's own count of the blocks; "
             "or neighbours, which allows for lost blocks and restarts. By default the PDU Decoder "
             "and the Checker go by neighbours, and the rest by count."},
    {"max_lost", "Most lost blocks", PHYFEC_KEY_INTEGER, 0, INT32_MAX, .fallback = "3",
     .receiver = true,
     .help = "With neighbours, the longest gap in the IDs that is believed before the following "
             "block has confirmed it."},
    FRAME_KEYS,
    {0}};

static bool read_positions(arena *a, const key_values *keys, ldpc_coder *coder)
{
    guard_plan *plan = &coder->plan;
    const size_t count = keys_count(keys, "guard_at");
    uint16_t *positions = ARENA_NEW(a, uint16_t, count);
    uint8_t *taken = ARENA_NEW(a, uint8_t, plan->n);
    for (size_t i = 0; positions && taken && i < count; i++) {
        const size_t at = keys_size_at(keys, "guard_at", i), k = coder->engine->k;
        if (at >= plan->n || plan->parity[at])
            return memchr(plan->parity, 1, k)
                       ? arena_refuse(a,
                                      "guard_at=%zu lies outside the information part, which "
                                      "`phyfec info` shows",
                                      at)
                       : arena_refuse(a, "guard_at=%zu lies outside the information part, 0 to %zu",
                                      at, k - 1);
        if (taken[at]++)
            return arena_refuse(a, "guard_at has position %zu twice", at);
        positions[i] = (uint16_t)at;
    }
    plan->positions = positions;
    plan->position_count = plan->cover = coder->given_positions = count;
    if (plan->bits > count)
        return arena_refuse(a, "guard_bits=%zu, but guard_at has only %zu positions", plan->bits,
                            count);
    if (!plan->bits && (plan->kind == GUARD_BLOCK_ID || plan->kind == GUARD_CRC) &&
        count < GUARD_FIELD_BITS)
        return arena_refuse(a, "guard_at has only %zu positions, but guard_bits is %d unless given",
                            count, GUARD_FIELD_BITS);
    return arena_ok(a);
}

/* Evenly over the information part. */
static bool spread_positions(arena *a, size_t k, guard_plan *plan)
{
    const size_t count = size_min(size_max(plan->bits, BLIND_POSITIONS), size_max(k - 1, 1));
    uint16_t *positions = ARENA_NEW(a, uint16_t, count);
    for (size_t column = 0, rank = 0, used = 0; positions && used < count; column++)
        if (!plan->parity[column] && rank++ == used * k / count)
            positions[used++] = (uint16_t)column;
    plan->positions = positions;
    plan->position_count = count;
    plan->cover = size_min(count, BLIND_POSITIONS);
    return positions;
}

bool ldpc_coder_read_plan(arena *a, const key_values *keys, const guard_design *design,
                          ldpc_coder *coder)
{
    const ldpc_engine *engine = coder->engine;
    guard_plan *plan = &coder->plan;
    *plan = (guard_plan){.n = engine->h->columns.count,
                         .parity = engine->parity,
                         .punctured = engine->h->punctured,
                         .kind = (guard_kind)keys_choice(keys, "guard"),
                         .bits = keys_size(keys, "guard_bits"),
                         .payload = keys_size(keys, "payload")};
    const char *idle = plan->bits ? "guard_bits" : keys_given(keys, "guard_at") ? "guard_at" : NULL;
    if (plan->kind == GUARD_NONE && idle)
        return arena_refuse(a, "%s needs a guard: add guard=known, shorten, block-id or crc", idle);
    if (keys_given(keys, "guard_at"))
        return read_positions(a, keys, coder);
    if (!design)
        return spread_positions(a, engine->k, plan);
    plan->positions = design->positions;
    plan->position_count = design->position_count;
    plan->cover = design->cover;
    return true;
}

static const char *read_id(const char *text, unsigned long long *id)
{
    text += strspn(text, " ");
    if (*text < '0' || *text > '9')
        return "?";
    char *end;
    *id = strtoull(text, &end, strncmp(text, "0x", 2) ? 10 : 16);
    return end + strspn(end, " ");
}

static bool read_ranges(arena *a, const key_values *keys, id_checker *ids)
{
    ids->range_count = keys_count(keys, "ids");
    id_range *ranges = ARENA_NEW(a, id_range, ids->range_count);
    for (size_t i = 0; ranges && i < ids->range_count; i++) {
        unsigned long long first = 0;
        const char *text = keys_text_at(keys, "ids", i), *rest = read_id(text, &first);
        unsigned long long last = first;
        if (*rest == '-')
            rest = read_id(rest + 1, &last);
        if (*rest || first > last || last > ids->mask)
            return arena_refuse(a,
                                "ids=%.40s is not a value or rising range from 0 to %u, nor count "
                                "or neighbours alone",
                                text, ids->mask);
        ranges[i] = (id_range){(uint32_t)first, (uint32_t)last};
    }
    ids->ranges = ranges;
    return ranges;
}

bool ldpc_coder_read_ids(arena *a, const key_values *keys, ldpc_coder *coder)
{
    coder->ids_given = keys_given(keys, "ids");
    if (coder->plan.kind != GUARD_BLOCK_ID)
        return !coder->ids_given || arena_refuse(a, "ids needs guard=block-id");
    id_checker *ids = &coder->ids;
    ids->mask = (1u << coder->guard->field_bits) - 1;
    ids->most_lost = (uint32_t)keys_size(keys, "max_lost");
    const bool alone = keys_count(keys, "ids") == 1;
    if (!coder->ids_given || (alone && keys_is(keys, "ids", "count")))
        ids->rule = ID_BY_COUNT;
    else if (alone && (keys_is(keys, "ids", "neighbours") || keys_is(keys, "ids", "neighbors")))
        ids->rule = ID_BY_NEIGHBOURS;
    else
        ids->rule = ID_BY_LIST;
    return ids->rule != ID_BY_LIST || read_ranges(a, keys, ids);
}
