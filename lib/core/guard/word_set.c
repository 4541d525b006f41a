/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/word_set.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

#define CAPACITY (2 * PHYFEC_DESIGN_MAX_WORDS)
#define HASH_SLOTS (2 * CAPACITY)

word_set *word_set_create(arena *a, const ldpc_matrix *h)
{
    word_set *set = ARENA_NEW(a, word_set, 1);
    uint16_t *storage = ARENA_NEW(a, uint16_t, CAPACITY * DESIGN_MAX_WORD);
    phyfec_design_word *words = ARENA_NEW(a, phyfec_design_word, CAPACITY);
    uint64_t *hashes = ARENA_NEW(a, uint64_t, HASH_SLOTS);
    if (!arena_ok(a))
        return NULL;
    for (size_t i = 0; i < CAPACITY; i++)
        words[i].positions = storage + i * DESIGN_MAX_WORD;
    *set = (word_set){h, 0, words, DESIGN_MAX_WORD, true, hashes};
    return set;
}

/* Of the word turned by `turn`; the order of the positions does not matter. */
static uint64_t hash_word(const uint16_t *positions, size_t ones, size_t turn, size_t z)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < ones; i++) {
        uint64_t state = turn_index(positions[i], turn, z);
        sum += random_next(&state);
    }
    return sum | 1;
}

/* False if the hash was there already. */
static bool note_hash(word_set *set, uint64_t hash)
{
    size_t slot = (hash >> 1) % HASH_SLOTS;
    while (set->hashes[slot] && set->hashes[slot] != hash)
        slot = (slot + 1) % HASH_SLOTS;
    const bool fresh = !set->hashes[slot];
    set->hashes[slot] = hash;
    return fresh;
}

static int compare_positions(const void *a, const void *b)
{
    return *(const uint16_t *)a - *(const uint16_t *)b;
}

static int compare_words(const void *first, const void *second)
{
    const phyfec_design_word *a = first, *b = second;
    if (a->weight != b->weight)
        return a->weight < b->weight ? -1 : 1;
    for (size_t i = 0; i < a->ones && i < b->ones; i++)
        if (a->positions[i] != b->positions[i])
            return a->positions[i] - b->positions[i];
    return (a->ones > b->ones) - (a->ones < b->ones);
}

/* An orbit is known by one turn: of those that bring a one to the start of the word's first
 * block, the one with the least hash. It turns up once for each symmetry of the word. */
void word_set_add(word_set *set, const uint16_t *positions, size_t ones)
{
    const size_t z = set->h->z;
    size_t weight = 0, first = SIZE_MAX, turn = 0, symmetries = 1;
    for (size_t i = 0; i < ones; i++) {
        weight += !set->h->punctured[positions[i]];
        first = positions[i] < first ? positions[i] : first;
    }
    if (weight > set->heaviest)
        return;
    uint64_t least = 0;
    for (size_t i = 0; i < ones; i++) {
        if (positions[i] >= first - first % z + z)
            continue;
        const uint64_t hash = hash_word(positions, ones, z - positions[i] % z, z);
        symmetries += hash == least;
        if (!least || hash < least) {
            least = hash;
            turn = z - positions[i] % z;
            symmetries = 1;
        }
    }
    if (!note_hash(set, least))
        return;
    phyfec_design_word *word = &set->words[set->count++];
    uint16_t *kept = (uint16_t *)word->positions;
    for (size_t i = 0; i < ones; i++)
        kept[i] = (uint16_t)turn_index(positions[i], turn, z);
    qsort(kept, ones, sizeof *kept, compare_positions);
    *word = (phyfec_design_word){weight, z / symmetries, ones, kept};
    set->sorted = false;
    if (set->count == CAPACITY)
        word_set_sort(set);
}

void word_set_sort(word_set *set)
{
    if (set->sorted)
        return;
    qsort(set->words, set->count, sizeof *set->words, compare_words);
    set->sorted = true;
    if (set->count < PHYFEC_DESIGN_MAX_WORDS)
        return;
    set->count = PHYFEC_DESIGN_MAX_WORDS;
    set->heaviest = set->words[set->count - 1].weight;
    set->heaviest -= set->heaviest > 0;
    memset(set->hashes, 0, HASH_SLOTS * sizeof *set->hashes);
    for (size_t i = 0; i < set->count; i++)
        note_hash(set, hash_word(set->words[i].positions, set->words[i].ones, 0, set->h->z));
}
