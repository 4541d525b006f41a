/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A parity-check matrix of any shape. */
#ifndef PHYFEC_LDPC_MATRIX_H
#define PHYFEC_LDPC_MATRIX_H

#include "base/arena.h"
#include "base/sizes.h"
#include "ldpc/qc_matrix.h"

#define MATRIX_MAX_SIDE 65536 /* so that an index fits 16 bits */
#define MATRIX_MAX_ONES (1 << 21)

/* List i is items[start[i]] to items[start[i + 1] - 1]. */
typedef struct {
    size_t count;
    uint32_t *start;
    uint16_t *items;
} index_lists;

typedef struct {
    index_lists rows, columns; /* where the ones of each are, in rising order */
    size_t z; /* turning every run of z bits of a codeword by one gives a codeword; at least 1 */
    const qc_matrix *qc;   /* the same matrix, if each block is zero or a shifted identity */
    uint8_t *punctured;    /* 1 for each column that is not sent */
    const uint8_t *parity; /* 1 for each parity column, if the user chose them; or NULL */
    size_t leaves;         /* as for qc_decoder_create */
} ldpc_matrix;

static inline size_t list_size(const index_lists *lists, size_t i)
{
    return lists->start[i + 1] - lists->start[i];
}

static inline const uint16_t *list_items(const index_lists *lists, size_t i)
{
    return lists->items + lists->start[i];
}

static inline size_t lists_total(const index_lists *lists) { return lists->start[lists->count]; }

static inline size_t lists_longest(const index_lists *lists)
{
    size_t longest = 0;
    for (size_t i = 0; i < lists->count; i++)
        longest = size_max(longest, list_size(lists, i));
    return longest;
}

/* `index` moved on by `turn` within its run of z. */
static inline size_t turn_index(size_t index, size_t turn, size_t z)
{
    return index - index % z + (index + turn) % z;
}

/* Room for `count` lists with `total` items, all still empty. */
bool lists_create(arena *a, index_lists *lists, size_t count, size_t total);

/* For each of `count` items, the lists that hold it. */
bool lists_transpose(arena *a, const index_lists *from, size_t count, index_lists *to);

/* From each column's rows, in any order. Finds a quasi-cyclic structure if there is one. */
ldpc_matrix *matrix_from_columns(arena *a, const index_lists *columns, size_t rows);

/* Keeps the pointer. */
ldpc_matrix *matrix_from_qc(arena *a, const qc_matrix *qc);

/* Whether Hc = 0, for bits that are one to a byte. */
bool matrix_accepts(const ldpc_matrix *h, const uint8_t *word);

#endif
