/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The cheapest words seen so far, in order: the `wanted` best, then up to `spare` more that tie
 * with the last of those. Of equal words the one seen first comes first. */
#ifndef PHYFEC_CONV_SHORTLIST_H
#define PHYFEC_CONV_SHORTLIST_H

#include "base/arena.h"

typedef struct {
    int32_t cost;
    uint64_t *word;
} conv_candidate;

typedef struct {
    size_t wanted, spare, count;
    conv_candidate *entries; /* those past `count` hold the words that are free */
} conv_shortlist;

/* wanted + spare may be at most `capacity`. */
conv_shortlist *conv_shortlist_create(arena *a, size_t capacity, size_t word_size);

static inline void conv_shortlist_clear(conv_shortlist *list, size_t wanted, size_t spare)
{
    *list = (conv_shortlist){wanted, spare, 0, list->entries};
}

/* If it is, more words may tie with the last than it has room for. */
static inline bool conv_shortlist_full(const conv_shortlist *list)
{
    return list->count == list->wanted + list->spare;
}

static inline bool conv_shortlist_admits(const conv_shortlist *list, int32_t cost)
{
    if (list->count < list->wanted)
        return true;
    const int32_t last = list->entries[list->wanted - 1].cost;
    return cost < last || (cost == last && !conv_shortlist_full(list));
}

/* Makes room for a cost that it admits, and returns the word for the caller to fill. */
uint64_t *conv_shortlist_insert(conv_shortlist *list, int32_t cost);

#endif
