/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/block_id.h"

#define ID_UNKNOWN (-1) /* of a block that failed another check, or is not at hand */

static bool allowed(const id_checker *c, uint32_t id)
{
    for (size_t i = 0; i < c->range_count; i++)
        if (id >= c->ranges[i].first && id <= c->ranges[i].last)
            return true;
    return !c->range_count;
}

static uint32_t ahead(const id_checker *c, uint32_t id, uint32_t of) { return (id - of) & c->mask; }

static bool in_sequence(const id_checker *c, uint32_t id)
{
    return c->started &&
           !(ahead(c, id, c->confirmed) && ahead(c, id, c->accepted) && ahead(c, id, c->read));
}

/* The following block settles it if it carries on from this one, or from those before. Otherwise
 * a few lost blocks or a restart from 0 or 1 are believed, and so is the first block of all. */
static bool believable(const id_checker *c, uint32_t id, int32_t next)
{
    if (next != ID_UNKNOWN && ahead(c, (uint32_t)next, id) == (1 & c->mask))
        return true;
    if (next != ID_UNKNOWN && c->started && ahead(c, (uint32_t)next, c->accepted) == 1)
        return false;
    return !c->started || id <= 1 || ahead(c, id, c->accepted) <= c->most_lost;
}

static bool fits_neighbours(id_checker *c, uint32_t id, int32_t next)
{
    const bool sure = in_sequence(c, id), good = sure || believable(c, id, next);
    c->confirmed = sure || !c->started ? id : c->confirmed;
    c->accepted = good ? id : c->accepted;
    c->read = id;
    c->started = true;
    return good;
}

static bool believed(id_checker *c, uint64_t count, int32_t id, int32_t next)
{
    c->started = c->started && count == c->count;
    bool good = id != ID_UNKNOWN && allowed(c, (uint32_t)id);
    if (good && c->rule == ID_BY_COUNT)
        good = !ahead(c, (uint32_t)id, (uint32_t)count);
    else if (good && c->rule == ID_BY_NEIGHBOURS)
        good = fits_neighbours(c, (uint32_t)id, next);
    c->count = count + 1;
    c->confirmed++;
    c->accepted++;
    c->read++;
    return good;
}

static int32_t id_of(const phyfec_result *result)
{
    return result->verdict == PHYFEC_OK ? result->block_id : ID_UNKNOWN;
}

void id_review(id_checker *c, uint64_t first, phyfec_result *results, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const int32_t id = id_of(&results[i]);
        const int32_t next = i + 1 < count ? id_of(&results[i + 1]) : ID_UNKNOWN;
        if (!believed(c, first + i, id, next) && id != ID_UNKNOWN)
            results[i].verdict = PHYFEC_FALSE_DETECTION;
    }
}
