/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/shortlist.h"

conv_shortlist *conv_shortlist_create(arena *a, size_t capacity, size_t word_size)
{
    conv_shortlist *list = ARENA_NEW(a, conv_shortlist, 1);
    conv_candidate *entries = ARENA_NEW(a, conv_candidate, capacity);
    uint64_t *words = ARENA_NEW(a, uint64_t, capacity * word_size);
    if (!list || !entries || !words)
        return NULL;
    for (size_t i = 0; i < capacity; i++)
        entries[i].word = words + i * word_size;
    list->entries = entries;
    return list;
}

uint64_t *conv_shortlist_insert(conv_shortlist *list, int32_t cost)
{
    conv_candidate *entries = list->entries;
    list->count += !conv_shortlist_full(list);
    size_t place = list->count - 1;
    uint64_t *word = entries[place].word;
    for (; place && entries[place - 1].cost > cost; place--)
        entries[place] = entries[place - 1];
    entries[place] = (conv_candidate){cost, word};
    while (list->count > list->wanted &&
           entries[list->count - 1].cost > entries[list->wanted - 1].cost)
        list->count--;
    return word;
}
