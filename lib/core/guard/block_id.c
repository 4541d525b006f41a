/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/block_id.h"

#include <string.h>

#define ID_UNKNOWN (-1) /* of a block that failed another check, or is not at hand */

uint32_t id_of_block(const block_ids *ids, uint64_t count)
{
    uint64_t size = 0;
    for (size_t i = 0; i < ids->range_count; i++)
        size += ids->ranges[i].last - ids->ranges[i].first + 1;
    if (!size)
        return (uint32_t)count & ids->mask;
    const id_range *range = ids->ranges;
    for (count %= size; count > range->last - range->first; range++)
        count -= range->last - range->first + 1;
    return range->first + (uint32_t)count;
}

static bool agreed(const block_ids *ids, uint32_t id)
{
    for (size_t i = 0; i < ids->range_count; i++)
        if (id >= ids->ranges[i].first && id <= ids->ranges[i].last)
            return true;
    return !ids->range_count;
}

phyfec_status id_check(const block_ids *ids, const uint32_t *values, size_t count,
                       phyfec_error *error)
{
    if (count && !ids)
        return error_set(error, PHYFEC_BAD_ARGUMENT, "block IDs need guard=block-id");
    for (size_t i = 0; i < count; i++) {
        if (values[i] > ids->mask)
            return error_set(error, PHYFEC_BAD_ARGUMENT,
                             "block ID %u is not from 0 to %u, which guard_bits holds", values[i],
                             ids->mask);
        if (!agreed(ids, values[i]))
            return error_set(error, PHYFEC_BAD_ARGUMENT,
                             "block ID %u is outside the agreed set, ids", values[i]);
    }
    return PHYFEC_SUCCESS;
}

static bool strike_off(block_ids *ids, uint32_t id)
{
    for (size_t i = 0; i < ids->asked_count; i++)
        if (ids->asked[i] == id) {
            memmove(ids->asked + i, ids->asked + i + 1, (--ids->asked_count - i) * sizeof id);
            return true;
        }
    return false;
}

void id_expect(block_ids *ids, const uint32_t *asked, size_t count)
{
    ids->lossy = true;
    for (size_t i = 0; i < count; i++) {
        if (!strike_off(ids, asked[i]) && ids->asked_count == ID_MOST_ASKED)
            strike_off(ids, ids->asked[0]);
        ids->asked[ids->asked_count++] = asked[i];
    }
}

bool id_hold(block_ids *ids, phyfec_result *last)
{
    ids->held = ids->last_is_open ? last : NULL;
    return ids->held;
}

void id_forget(block_ids *ids)
{
    ids->lossy = ids->last_is_open = false;
    ids->asked_count = 0;
    ids->held = NULL;
}

static id_rule rule_of(const block_ids *ids)
{
    if (ids->rule != ID_BY_DEFAULT)
        return ids->rule;
    return ids->always_lossy || ids->lossy ? ID_BY_NEIGHBOURS : ID_BY_COUNT;
}

static uint32_t ahead(const block_ids *ids, uint32_t id, uint32_t of)
{
    return (id - of) & ids->mask;
}

static bool in_sequence(const block_ids *ids, uint32_t id)
{
    const id_history *h = &ids->history;
    if (rule_of(ids) == ID_BY_COUNT)
        return !ahead(ids, id, (uint32_t)h->count - h->resent);
    return h->started && (!ahead(ids, id, h->confirmed) || !ahead(ids, id, h->read) ||
                          ahead(ids, h->accepted, id) <= h->unread);
}

/* The following block settles it if it carries on from this one, or from those before. Otherwise
 * the first block of all is believed, and so are a few lost blocks or a restart from 0 or 1; but
 * not the same ID again, which a stuck input gives. */
static bool believable(const block_ids *ids, uint32_t id, int32_t next)
{
    const id_history *h = &ids->history;
    if (!h->started || (next != ID_UNKNOWN && ahead(ids, (uint32_t)next, id) == (1 & ids->mask)))
        return true;
    if (next != ID_UNKNOWN && ahead(ids, (uint32_t)next, h->accepted) == 1)
        return false;
    return id != h->last_read && (id <= 1 || ahead(ids, id, h->accepted) <= ids->most_lost);
}

static bool fits_neighbours(block_ids *ids, uint32_t id, bool sure, int32_t next)
{
    id_history *h = &ids->history;
    const bool good = sure || believable(ids, id, next);
    ids->last_is_open = !sure && h->started;
    h->confirmed = sure || !h->started ? id : h->confirmed;
    h->accepted = good ? id : h->accepted;
    h->unread = good ? 0 : h->unread;
    h->read = h->last_read = id;
    h->started = true;
    return good;
}

static bool believed(block_ids *ids, int32_t id, int32_t next)
{
    id_history *h = &ids->history;
    bool good = id != ID_UNKNOWN && agreed(ids, (uint32_t)id);
    ids->last_is_open = false;
    h->unread += id == ID_UNKNOWN && ids->asked_count;
    if (good && rule_of(ids) != ID_BY_LIST) {
        const bool sure = in_sequence(ids, (uint32_t)id);
        if (strike_off(ids, (uint32_t)id) && !sure) {
            h->count++;
            h->resent++;
            return true;
        }
        good = rule_of(ids) == ID_BY_COUNT ? sure : fits_neighbours(ids, (uint32_t)id, sure, next);
    }
    h->count++;
    h->confirmed++;
    h->accepted++;
    h->read++;
    return good;
}

static int32_t id_of(const phyfec_result *result)
{
    return result->verdict == PHYFEC_OK ? result->block_id : ID_UNKNOWN;
}

/* It was judged as if the stream ended with it. */
static void judge_held_again(block_ids *ids, int32_t next)
{
    const size_t asked = ids->asked_count;
    ids->history = ids->before_last;
    ids->asked_count = 0; /* these came after it */
    ids->held->verdict =
        believed(ids, ids->held->block_id, next) ? PHYFEC_OK : PHYFEC_FALSE_DETECTION;
    ids->asked_count = asked;
}

void id_review(block_ids *ids, uint64_t first, phyfec_result *results, size_t count)
{
    if (!count)
        return;
    if (first != ids->history.count)
        ids->history = (id_history){.count = first};
    else if (ids->held)
        judge_held_again(ids, id_of(results));
    ids->held = NULL;
    for (size_t i = 0; i < count; i++) {
        const int32_t id = id_of(&results[i]);
        ids->before_last = ids->history;
        if (!believed(ids, id, i + 1 < count ? id_of(&results[i + 1]) : ID_UNKNOWN) &&
            id != ID_UNKNOWN)
            results[i].verdict = PHYFEC_FALSE_DETECTION;
    }
}
