/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/choose.h"

#include "base/random.h"
#include "base/sizes.h"

#include <string.h>

#define MAX_TARGETS MATRIX_MAX_SIDE
#define COVER_WORK 20000000 /* list items that the search for a smaller cover may visit */

/* The words to hit, shift by shift and lightest first, with their information positions only. */
typedef struct {
    size_t n, lightest; /* how many have the least weight */
    index_lists words, words_at;
    uint64_t *share; /* of the union bound */
} targets;

/* Each further one makes a word less likely by about exp(-Es/N0), and codes of a higher rate work
 * at a higher Es/N0. */
static uint64_t share_of(size_t extra_weight, size_t n, size_t k)
{
    uint64_t share = (uint64_t)1 << 40;
    while (extra_weight--)
        share = share * n / (n + 4 * k);
    return share + 1;
}

/* Leaves out a word that a given position hits: those are marked 2 in `barred`. */
static void add_target(targets *t, const phyfec_design_word *word, size_t turn, size_t z,
                       const uint8_t *barred)
{
    uint32_t end = t->words.start[t->words.count];
    for (size_t i = 0; i < word->ones; i++) {
        const size_t position = turn_index(word->positions[i], turn, z);
        if (barred[position] == 2)
            return;
        if (!barred[position])
            t->words.items[end++] = (uint16_t)position;
    }
    t->words.start[++t->words.count] = end;
}

static bool list_targets(arena *a, targets *t, const word_set *found, const uint8_t *barred)
{
    size_t k = 0, total = 0, count = 0;
    for (size_t i = 0; i < t->n; i++)
        k += barred[i] != 1;
    for (size_t i = 0; i < found->count && count < MAX_TARGETS; i++) {
        count += found->words[i].shifts;
        total += found->words[i].shifts * found->words[i].ones;
    }
    t->share = ARENA_NEW(a, uint64_t, count);
    if (!t->share || !lists_create(a, &t->words, count, total))
        return false;
    t->words.count = 0;
    for (size_t i = 0, left = size_min(count, MAX_TARGETS); left; i++) {
        const phyfec_design_word *word = &found->words[i];
        const uint64_t share = share_of(word->weight - found->words[0].weight, t->n, k);
        for (size_t turn = 0; turn < word->shifts && left; turn++, left--) {
            t->share[t->words.count] = share;
            add_target(t, word, turn, found->h->z, barred);
        }
        if (word->weight == found->words[0].weight)
            t->lightest = t->words.count;
    }
    return lists_transpose(a, &t->words, t->n, &t->words_at);
}

/* A local search for a small cover. It swaps one position at a time, and a word that stays unhit
 * grows more urgent, which lifts the search out of local optima. */
typedef struct {
    const targets *t;
    uint32_t *hits, *urgency, *seen;
    uint16_t *members;
    size_t count, work;
    uint32_t round;
} cover_search;

/* The urgency of the lightest words at `position` that are hit `times` times. */
static uint64_t urgency_at(cover_search *c, size_t position, uint32_t times)
{
    const uint16_t *words = list_items(&c->t->words_at, position);
    uint64_t sum = 0;
    size_t i = 0;
    for (; i < list_size(&c->t->words_at, position) && words[i] < c->t->lightest; i++)
        sum += c->hits[words[i]] == times ? c->urgency[words[i]] + 1 : 0;
    c->work += i + 1;
    return sum;
}

static void count_hits(cover_search *c, size_t position, int change)
{
    const uint16_t *words = list_items(&c->t->words_at, position);
    for (size_t i = 0; i < list_size(&c->t->words_at, position) && words[i] < c->t->lightest; i++)
        c->hits[words[i]] += (uint32_t)change;
}

/* Drops the least needed of the first `among` members, the oldest on a tie, and returns it. */
static size_t drop_member(cover_search *c, size_t among)
{
    size_t best = 0;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < among; i++) {
        const uint64_t loss = urgency_at(c, c->members[i], 1);
        best = loss < least ? i : best;
        least = loss < least ? loss : least;
    }
    const size_t position = c->members[best];
    memmove(c->members + best, c->members + best + 1, (--c->count - best) * sizeof *c->members);
    count_hits(c, position, -1);
    return position;
}

static void add_member(cover_search *c, size_t word, size_t avoided)
{
    const uint16_t *positions = list_items(&c->t->words, word);
    size_t best = positions[0];
    uint64_t most = 0;
    for (size_t i = 0; i < list_size(&c->t->words, word); i++) {
        const uint64_t gain = positions[i] == avoided ? 0 : urgency_at(c, positions[i], 0);
        best = gain > most ? positions[i] : best;
        most = gain > most ? gain : most;
    }
    c->members[c->count++] = (uint16_t)best;
    count_hits(c, best, 1);
}

/* Makes every unhit word more urgent and returns one of them, or SIZE_MAX. */
static size_t pick_unhit(cover_search *c, uint64_t *random)
{
    size_t picked = SIZE_MAX;
    for (uint32_t word = 0, unhit = 0; word < c->t->lightest; word++)
        if (!c->hits[word]) {
            c->urgency[word]++;
            picked = random_below(random, ++unhit) ? picked : word;
        }
    c->work += c->t->lightest;
    return picked;
}

static uint64_t share_hit(cover_search *c)
{
    uint64_t sum = 0;
    c->round++;
    for (size_t m = 0; m < c->count; m++)
        for (size_t i = 0; i < list_size(&c->t->words_at, c->members[m]); i++, c->work++) {
            const size_t word = list_items(&c->t->words_at, c->members[m])[i];
            sum += c->seen[word] == c->round ? 0 : c->t->share[word];
            c->seen[word] = c->round;
        }
    return sum;
}

/* The smallest cover met, and of those the one that hits most of the heavier words. */
static size_t find_cover(cover_search *c, uint16_t *best)
{
    for (size_t word = 0; word < c->t->lightest; word++)
        if (!c->hits[word])
            add_member(c, word, SIZE_MAX);
    size_t size = SIZE_MAX;
    uint64_t most = 0, random = 0;
    for (size_t dropped = SIZE_MAX, start = c->work; c->work - start < COVER_WORK;) {
        const size_t word = pick_unhit(c, &random);
        if (word != SIZE_MAX) {
            add_member(c, word, dropped);
            dropped = SIZE_MAX;
            if (c->count < size && pick_unhit(c, &random) != SIZE_MAX)
                continue;
        }
        const uint64_t share = pick_unhit(c, &random) == SIZE_MAX ? share_hit(c) : 0;
        if (share && (c->count < size || share > most)) {
            size = c->count;
            most = share;
            memcpy(best, c->members, size * sizeof *best);
        }
        while (c->count && c->count + 1 >= size)
            dropped = drop_member(c, size_max(c->count - 1, 1));
    }
    return size;
}

typedef struct {
    const targets *t;
    uint64_t *gain; /* for each position, the share of the words there that are not yet hit */
    uint8_t *hit;
} ranking;

/* Moves the best `wanted` of `count` positions to the front, in order. */
static void rank_positions(ranking *r, uint16_t *positions, size_t count, size_t wanted)
{
    const targets *t = r->t;
    for (size_t place = 0; place < wanted; place++) {
        size_t best = place;
        for (size_t i = place + 1; i < count; i++) {
            const uint64_t gain = r->gain[positions[i]], top = r->gain[positions[best]];
            best = gain > top || (gain == top && positions[i] < positions[best]) ? i : best;
        }
        const uint16_t position = positions[best];
        positions[best] = positions[place];
        positions[place] = position;
        for (size_t i = 0; i < list_size(&t->words_at, position); i++) {
            const size_t word = list_items(&t->words_at, position)[i];
            for (size_t j = 0; !r->hit[word] && j < list_size(&t->words, word); j++)
                r->gain[list_items(&t->words, word)[j]] -= t->share[word];
            r->hit[word] = 1;
        }
    }
}

/* Appends the cover, and then every other position that is not barred, best first. */
static bool extend(arena *a, const targets *t, uint8_t *barred, size_t least,
                   phyfec_design_guard *guard, uint16_t *positions)
{
    const size_t words = t->words.count;
    cover_search c = {t, ARENA_NEW(a, uint32_t, words), ARENA_NEW(a, uint32_t, words),
                      ARENA_NEW(a, uint32_t, words), .members = ARENA_NEW(a, uint16_t, t->n)};
    ranking r = {t, ARENA_NEW(a, uint64_t, t->n), ARENA_NEW(a, uint8_t, words)};
    if (!arena_ok(a))
        return false;
    for (size_t word = 0; word < words; word++)
        for (size_t i = 0; i < list_size(&t->words, word); i++)
            r.gain[list_items(&t->words, word)[i]] += t->share[word];
    const size_t size = t->lightest ? find_cover(&c, positions + guard->count) : 0;
    rank_positions(&r, positions + guard->count, size, size);
    guard->cover = guard->count += size;
    for (size_t i = 0; i < guard->cover; i++)
        barred[positions[i]] = 2;
    for (size_t i = 0; i < t->n; i++)
        if (!barred[i])
            positions[guard->count++] = (uint16_t)i;
    const size_t rest = guard->count - guard->cover;
    guard->count = size_min(guard->count, size_max(least, guard->cover));
    rank_positions(&r, positions + guard->cover, rest, guard->count - guard->cover);
    return true;
}

phyfec_design_guard *choose_positions(arena *a, const word_set *found, const uint8_t *parity,
                                      const phyfec_design_guard *given, size_t least)
{
    targets t = {.n = found->h->columns.count};
    phyfec_design_guard *guard = ARENA_NEW(a, phyfec_design_guard, 1);
    uint16_t *positions = ARENA_NEW(a, uint16_t, t.n);
    uint8_t *barred = ARENA_NEW(a, uint8_t, t.n);
    if (!arena_ok(a))
        return NULL;
    memcpy(barred, parity, t.n);
    for (size_t i = 0; i < given->count; i++)
        barred[positions[i] = given->positions[i]] = 2;
    *guard = (phyfec_design_guard){given->count, 0, positions};
    return list_targets(a, &t, found, barred) && extend(a, &t, barred, least, guard, positions)
               ? guard
               : NULL;
}
