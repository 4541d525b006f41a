/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys of the LDPC coder. */
#include "base/sizes.h"
#include "families/shared/ldpc.h"
#include "keys/common_keys.h"
#include "keys/ranges.h"

#include <string.h>

#define BLIND_POSITIONS 8 /* for a matrix whose low-weight words are unknown */

const phyfec_key ldpc_guard_keys[] = {
    {"guard", "Guard", PHYFEC_KEY_CHOICE, .choices = GUARD_NAMES, .fallback = "none",
     .help =
         "What the guard positions hold: zeros that are sent, shortening zeros that are not, the "
         "block's number, a CRC, or your own ID from the payload's first bits. A codeword with a "
         "wrong guard bit is a false_detection."},
    {"guard_bits", "Guard bits", PHYFEC_KEY_INTEGER, 1, MATRIX_MAX_SIDE,
     .help = "The length of the ID or CRC (by default 8; a CRC has 6, 8, 11, 16, 24 or 32), or the "
             "number of known bits (by default enough to hit every lightest word). With shorten, "
             "known bits that top up the shortening."},
    {"guard_at", "Guard positions", PHYFEC_KEY_INTEGER, 0, MATRIX_MAX_SIDE - 1, .list = true,
     .help = "Information positions, counted from 0, best first. By default those that `phyfec "
             "design` found."},
    {"guard_value", "Guard value", PHYFEC_KEY_TEXT, .fallback = "0",
     .help = "A number, such as 0x2aaa, that is XORed on the guard bits, its top bit on the first "
             "position. Any but 0 makes a stuck input a false detection."},
    {"ids", "Block IDs", PHYFEC_KEY_TEXT, .list = true,
     .help = "An agreed set, as in 0-15+32, whose members the encoder takes in turn. Or the "
             "receiver's rule: count, its own count of the blocks; or neighbours, which allows for "
             "lost blocks and restarts. Code.decode goes by count, and the rest by neighbours."},
    {"payload", "Payload (bits)", PHYFEC_KEY_INTEGER, 1, MATRIX_MAX_SIDE,
     .help = "By default all that the guard leaves. Spare bits top up an ID or CRC with known bits "
             "on the other guard positions; the rest are shortened."},
    {"split", "Shortening of a message", PHYFEC_KEY_CHOICE, .choices = "even|last",
     .fallback = "even",
     .help = "Where a PDU does not fill its blocks, all are shortened alike, or only the last."},
    {"words", "Design file", PHYFEC_KEY_FILE,
     .help = "What `phyfec design -o` wrote: guard positions, and words for the margin test. The "
             "Wi-Fi codes have theirs built in."},
    {0}};

const phyfec_key ldpc_iterations_key[] = {KEY_ITERATIONS("50"), {0}};

const phyfec_key ldpc_receiver_keys[] = {
    KEY_MARGIN,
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
    if (!plan->bits && (guard_has_id(plan->kind) || plan->kind == GUARD_CRC) &&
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

/* Long multiplication, as there may be more guard bits than an integer holds. */
static bool read_value(arena *a, const char *text, guard_plan *plan)
{
    static const char digits[] = "0123456789abcdef";
    const unsigned base = strncmp(text, "0x", 2) ? 10 : 16;
    const char *next = base == 16 ? text + 2 : text;
    uint8_t *bits = ARENA_NEW(a, uint8_t, 4 * strlen(text));
    for (; bits && *next && memchr(digits, *next, base); next++) {
        unsigned carry = (unsigned)(strchr(digits, *next) - digits);
        size_t i = 0;
        for (; i < plan->value_bits || carry; i++, carry /= 2) {
            carry += base * bits[i];
            bits[i] = carry % 2;
        }
        plan->value_bits = i;
    }
    plan->value = bits;
    return (!*next && next[-1] != 'x') ||
           arena_refuse(a, "guard_value=%.40s is not a number in decimal or 0x", text);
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
    if (!read_value(a, keys_text(keys, "guard_value"), plan))
        return false;
    const char *idle = plan->bits                     ? "guard_bits"
                       : keys_given(keys, "guard_at") ? "guard_at"
                       : plan->value_bits             ? "guard_value"
                                                      : NULL;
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

static bool read_ranges(arena *a, const key_values *keys, block_ids *ids)
{
    ids->range_count = keys_count(keys, "ids");
    id_range *ranges = ARENA_NEW(a, id_range, ids->range_count);
    for (size_t i = 0; ranges && i < ids->range_count; i++) {
        uint64_t first, last;
        const char *text = keys_text_at(keys, "ids", i);
        if (!range_read(text, &first, &last) || last > ids->mask)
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
    if (!guard_has_id(coder->plan.kind))
        return !keys_given(keys, "ids") || arena_refuse(a, "ids needs guard=block-id");
    block_ids *ids = coder->ids = ARENA_NEW(a, block_ids, 1);
    if (!ids)
        return false;
    ids->mask = (1u << coder->guard->field_bits) - 1;
    ids->payload_bits = coder->guard->lead_bits;
    ids->most_lost = (uint32_t)keys_size(keys, "max_lost");
    const bool alone = keys_count(keys, "ids") == 1;
    if (alone && keys_is(keys, "ids", "count"))
        ids->rule = ID_BY_COUNT;
    else if (alone && (keys_is(keys, "ids", "neighbours") || keys_is(keys, "ids", "neighbors")))
        ids->rule = ID_BY_NEIGHBOURS;
    else if (keys_given(keys, "ids"))
        ids->rule = ID_BY_LIST;
    return ids->rule != ID_BY_LIST || read_ranges(a, keys, ids);
}
