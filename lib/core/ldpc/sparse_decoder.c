/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/sparse_decoder.h"

#include "base/sizes.h"

#include <string.h>

#define LOOK_AHEAD 1024 /* rows tried for a place in a group */

typedef struct {
    uint32_t *next;     /* the rows without a group, as a list that starts at next[m] */
    uint32_t *group_of; /* for each column, the last group that has it, from 1 */
} grouping;

static bool claim_columns(grouping *g, const index_lists *rows, size_t row, uint32_t group)
{
    const uint16_t *columns = list_items(rows, row);
    for (size_t i = 0; i < list_size(rows, row); i++)
        if (g->group_of[columns[i]] == group)
            return false;
    for (size_t i = 0; i < list_size(rows, row); i++)
        g->group_of[columns[i]] = group;
    return true;
}

/* The first row that is left, and the next ones that fit beside it. */
static sparse_group take_group(grouping *g, const index_lists *rows, uint32_t number,
                               uint16_t *columns)
{
    size_t members[SPARSE_LANES], count = 0;
    uint32_t *link = &g->next[rows->count];
    const size_t weight = list_size(rows, *link);
    for (size_t tried = 0; *link < rows->count && count < SPARSE_LANES && tried < LOOK_AHEAD;
         tried++) {
        if (list_size(rows, *link) == weight && claim_columns(g, rows, *link, number)) {
            members[count++] = *link;
            *link = g->next[*link];
        } else
            link = &g->next[*link];
    }
    for (size_t i = 0; i < weight; i++)
        for (size_t lane = 0; lane < count; lane++)
            *columns++ = list_items(rows, members[lane])[i];
    return (sparse_group){(uint32_t)count, (uint32_t)weight};
}

static bool group_rows(arena *a, sparse_decoder *d, const index_lists *rows)
{
    grouping g = {ARENA_NEW(a, uint32_t, rows->count + 1), ARENA_NEW(a, uint32_t, d->n)};
    if (!arena_ok(a))
        return false;
    for (size_t row = 0; row < rows->count; row++)
        g.next[row] = (uint32_t)row + 1;
    for (uint16_t *columns = d->columns; g.next[rows->count] < rows->count; d->group_count++) {
        const sparse_group group = take_group(&g, rows, (uint32_t)d->group_count + 1, columns);
        d->groups[d->group_count] = group;
        columns += group.rows * group.weight;
    }
    return true;
}

sparse_decoder *sparse_decoder_create(arena *a, const ldpc_matrix *h)
{
    const size_t n = h->columns.count, ones = lists_total(&h->rows);
    const size_t heaviest = lists_longest(&h->rows);
    sparse_decoder *d = ARENA_NEW(a, sparse_decoder, 1);
    if (!d)
        return NULL;
    *d = (sparse_decoder){.kernels = KERNEL_PICK(sparse_ops, arena_isa(a)),
                          .n = n,
                          .ones = ones,
                          .groups = ARENA_NEW(a, sparse_group, h->rows.count),
                          .columns = ARENA_NEW(a, uint16_t, ones),
                          .work = arena_alloc(a, heaviest, MOST_LANES),
                          .beliefs = ARENA_NEW(a, int8_t, n),
                          .messages = ARENA_NEW(a, int8_t, ones)};
    return arena_ok(a) && group_rows(a, d, &h->rows) ? d : NULL;
}

phyfec_verdict sparse_judge(const sparse_decoder *d, const int8_t *beliefs, size_t stride)
{
    const uint16_t *columns = d->columns;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        for (size_t row = 0; row < g->rows; row++) {
            int signs = 0;
            for (size_t i = 0; i < g->weight; i++)
                signs ^= -beliefs[columns[i * g->rows + row] * stride];
            if (signs < 0)
                return PHYFEC_PARITY_FAILED;
        }
        columns += g->rows * g->weight;
    }
    bool open = false;
    for (size_t i = 0; i < d->n; i++)
        open |= !beliefs[i * stride];
    return open ? PHYFEC_NO_SIGNAL : PHYFEC_OK;
}

ldpc_outcome sparse_decode(sparse_decoder *d, const int8_t *soft, int iterations, uint8_t *word)
{
    const int8_t *beliefs = memcpy(d->beliefs, soft, d->n);
    memset(d->messages, 0, d->ones);
    ldpc_outcome outcome = {PHYFEC_PARITY_FAILED, 0};
    while (outcome.verdict != PHYFEC_OK && outcome.iterations < iterations) {
        d->kernels->iterate(d);
        outcome = (ldpc_outcome){sparse_judge(d, beliefs, 1), outcome.iterations + 1};
    }
    for (size_t i = 0, n = d->n; i < n; i++)
        word[i] = beliefs[i] > 0;
    return outcome;
}
