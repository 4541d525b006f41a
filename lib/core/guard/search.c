/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A trial decodes a noisy zero word in which one bit is pinned to 1, so that the decoder is drawn
 * towards a light word through that bit. It then takes the columns from the likeliest 1 down, and
 * each that depends on earlier ones closes a codeword (Declercq and Fossorier's impulse method).
 * Every other trial starts from a word already found, since light words overlap. All arithmetic is
 * on integers, so that a seed means the same everywhere. */
#include "guard/search.h"

#include "base/random.h"
#include "ldpc/gf2.h"

#include <stdlib.h>
#include <string.h>

#define UNIT 256 /* a clean 0 */
#define PINNED (1 << 29)
#define MESSAGE_LIMIT (1 << 13) /* times the heaviest column, it must not pass PINNED */
#define MAX_SLOTS 2048          /* rows that one trial may touch */
#define PAIRED 96               /* the first so many words of a trial are also added in pairs */

struct word_search {
    const ldpc_matrix *h;
    const gf2_kernels *kernels;
    uint64_t random;
    size_t slack; /* 2 if a word may have more ones than weight, else 1 */
    int32_t *beliefs, *messages;
    int64_t *order; /* a column's summed beliefs above its index */

    /* Each row that is touched gets a slot, which holds a unit vector until a column replaces it.
     * `inverse` gives every such row as a sum of the slots' vectors. */
    size_t slots, slots_used, words, closed;
    uint32_t *slot_of_row; /* from 1 */
    uint16_t *column_of_slot, closing_column[PAIRED + 1];
    uint64_t *inverse, *unreplaced, *sums;
};

word_search *search_create(arena *a, const ldpc_matrix *h, uint64_t seed)
{
    const size_t n = h->columns.count, slots = size_min(h->rows.count, MAX_SLOTS);
    const size_t words = gf2_words(slots);
    word_search *s = ARENA_NEW(a, word_search, 1);
    if (!s)
        return NULL;
    *s = (word_search){.h = h,
                       .kernels = KERNEL_PICK(gf2_ops, arena_isa(a)),
                       .random = seed,
                       .slack = memchr(h->punctured, 1, n) ? 2 : 1,
                       .beliefs = ARENA_NEW(a, int32_t, n),
                       .messages = ARENA_NEW(a, int32_t, lists_total(&h->rows)),
                       .order = ARENA_NEW(a, int64_t, n),
                       .slots = slots,
                       .words = words,
                       .slot_of_row = ARENA_NEW(a, uint32_t, h->rows.count),
                       .column_of_slot = ARENA_NEW(a, uint16_t, slots),
                       .inverse = ARENA_NEW(a, uint64_t, slots * words),
                       .unreplaced = ARENA_NEW(a, uint64_t, words),
                       .sums = ARENA_NEW(a, uint64_t, (PAIRED + 1) * words)};
    return arena_ok(a) ? s : NULL;
}

static int32_t noise(word_search *s, int32_t spread)
{
    const uint64_t bits = random_next(&s->random);
    return ((int32_t)(bits & 0xff) + (int32_t)(bits >> 8 & 0xff) - 255) * spread / 256;
}

static void start_beliefs(word_search *s, const word_set *found)
{
    const size_t n = s->h->columns.count;
    const int32_t spread = UNIT / 4 + (int32_t)random_below(&s->random, 3 * UNIT / 2);
    for (size_t i = 0; i < n; i++)
        s->beliefs[i] = (s->h->punctured[i] ? UNIT / 8 : UNIT) + noise(s, spread);
    if (!found->count || random_below(&s->random, 2)) {
        s->beliefs[random_below(&s->random, (uint32_t)n)] = -PINNED;
        return;
    }
    /* Mostly a light word, with one of its bits forced out and another kept in. */
    const uint32_t among = 1 + random_below(&s->random, (uint32_t)found->count);
    const phyfec_design_word *word = &found->words[random_below(&s->random, among)];
    for (size_t i = 0; i < word->ones; i++)
        s->beliefs[word->positions[i]] -= UNIT;
    s->beliefs[word->positions[random_below(&s->random, (uint32_t)word->ones)]] = PINNED;
    s->beliefs[word->positions[random_below(&s->random, (uint32_t)word->ones)]] = -PINNED;
}

/* Normalised min-sum. */
static void update_row(int32_t *beliefs, const uint16_t *columns, size_t weight, int32_t *messages)
{
    int32_t least = MESSAGE_LIMIT, second = MESSAGE_LIMIT, signs = 0;
    for (size_t i = 0; i < weight; i++) {
        const int32_t v = beliefs[columns[i]] -= messages[i], size = abs(v);
        const int32_t larger = size > least ? size : least;
        second = larger < second ? larger : second;
        least = size < least ? size : least;
        signs ^= v;
    }
    for (size_t i = 0; i < weight; i++) {
        const int32_t v = beliefs[columns[i]], size = (abs(v) == least ? second : least) * 3 / 4;
        messages[i] = (signs ^ v) < 0 ? -size : size;
        beliefs[columns[i]] = v + messages[i];
    }
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static void order_columns(word_search *s)
{
    const index_lists *rows = &s->h->rows;
    const size_t n = s->h->columns.count;
    memset(s->messages, 0, lists_total(rows) * sizeof *s->messages);
    for (size_t i = 0; i < n; i++)
        s->order[i] = (int64_t)i;
    for (uint32_t left = 2 + random_below(&s->random, 14); left--;) {
        for (size_t row = 0; row < rows->count; row++)
            update_row(s->beliefs, list_items(rows, row), list_size(rows, row),
                       s->messages + rows->start[row]);
        for (size_t i = 0; i < n; i++)
            s->order[i] += (int64_t)s->beliefs[i] * MATRIX_MAX_SIDE;
    }
    qsort(s->order, n, sizeof *s->order, compare_keys);
}

/* Writes the column as a sum of the slots' vectors. False if the slots have run out. */
static bool express_column(word_search *s, size_t column, uint64_t *sum)
{
    const size_t words = s->words;
    memset(sum, 0, words * sizeof *sum);
    for (size_t i = 0; i < list_size(&s->h->columns, column); i++) {
        uint32_t *slot = &s->slot_of_row[list_items(&s->h->columns, column)[i]];
        if (!*slot) {
            if (s->slots_used == s->slots)
                return false;
            gf2_flip(memset(s->inverse + s->slots_used * words, 0, words * sizeof *sum),
                     s->slots_used);
            gf2_flip(s->unreplaced, s->slots_used);
            *slot = (uint32_t)++s->slots_used;
        }
        for (size_t w = 0; w < words; w++)
            sum[w] ^= s->inverse[(*slot - 1) * words + w];
    }
    return true;
}

/* False if the column depends on those that have slots. */
static bool replace_slot(word_search *s, size_t column, uint64_t *sum)
{
    for (size_t w = 0; w < s->words; w++) {
        if (!(sum[w] & s->unreplaced[w]))
            continue;
        const size_t slot = 64 * w + (size_t)__builtin_ctzll(sum[w] & s->unreplaced[w]);
        gf2_flip(sum, slot);
        gf2_flip(s->unreplaced, slot);
        s->column_of_slot[slot] = (uint16_t)column;
        s->kernels->eliminate(sum, gf2_words(s->slots_used), slot, s->inverse, s->slots_used,
                              s->words);
        return true;
    }
    return false;
}

/* The word closed as number `a`, plus that closed as number `b` if they differ. */
static void offer_word(const word_search *s, word_set *found, size_t a, size_t b)
{
    static const uint64_t nothing[MAX_SLOTS / 64];
    const uint64_t *first = s->sums + a * s->words;
    const uint64_t *second = a == b ? nothing : s->sums + b * s->words;
    size_t ones = a == b ? 1 : 2;
    if (ones + s->kernels->distance(first, second, s->words) >
        size_min(found->heaviest * s->slack, DESIGN_MAX_WORD))
        return;
    uint16_t positions[DESIGN_MAX_WORD] = {s->closing_column[a], s->closing_column[b]};
    for (size_t w = 0; w < s->words; w++)
        for (uint64_t bits = first[w] ^ second[w]; bits; bits &= bits - 1)
            positions[ones++] = s->column_of_slot[64 * w + (size_t)__builtin_ctzll(bits)];
    word_set_add(found, positions, ones);
}

void search_try(word_search *s, word_set *found)
{
    start_beliefs(s, found);
    order_columns(s);
    s->slots_used = s->closed = 0;
    memset(s->slot_of_row, 0, s->h->rows.count * sizeof *s->slot_of_row);
    memset(s->unreplaced, 0, s->words * sizeof *s->unreplaced);
    for (size_t i = 0; i < s->h->columns.count; i++) {
        const size_t column = (uint64_t)s->order[i] % MATRIX_MAX_SIDE;
        uint64_t *sum = s->sums + s->closed * s->words;
        if (!express_column(s, column, sum))
            break;
        if (replace_slot(s, column, sum))
            continue;
        s->closing_column[s->closed] = (uint16_t)column;
        for (size_t other = s->closed < PAIRED ? 0 : PAIRED; other <= s->closed; other++)
            offer_word(s, found, s->closed, other);
        s->closed += s->closed < PAIRED;
    }
    word_set_sort(found);
}
