/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dense rows over GF(2). Bit i of a row is bit i % 64 of word i / 64. */
#ifndef PHYFEC_LDPC_GF2_H
#define PHYFEC_LDPC_GF2_H

#include "base/arena.h"
#include "base/sizes.h"
#include "simd/dispatch.h"

#define GF2_STEP 4 /* every count of words is a multiple of this */

static inline size_t gf2_words(size_t bits) { return round_up(ceil_div(bits, 64), GF2_STEP); }
static inline bool gf2_get(const uint64_t *row, size_t i) { return row[i / 64] >> i % 64 & 1; }
static inline void gf2_flip(uint64_t *row, size_t i) { row[i / 64] ^= (uint64_t)1 << i % 64; }

typedef struct {
    /* Adds `row` to each of `count` rows, `stride` words apart, in which `bit` is set. */
    void (*eliminate)(const uint64_t *row, size_t words, size_t bit, uint64_t *rows, size_t count,
                      size_t stride);
    bool (*dot)(const uint64_t *a, const uint64_t *b, size_t words);
    size_t (*distance)(const uint64_t *a, const uint64_t *b, size_t words);
} gf2_kernels;

KERNEL_DECLARE(gf2_kernels, gf2_ops);

/* Independent rows, no two of which have the same highest bit. */
typedef struct {
    const gf2_kernels *kernels;
    size_t bits, words, rank;
    uint64_t *rows;
    uint32_t *row_of_top; /* for each bit, 1 + the row whose highest it is, or 0 */
} gf2_echelon;

#define GF2_BATCH 64

/* `most` bounds the rank. */
bool gf2_echelon_create(arena *a, gf2_echelon *e, size_t bits, size_t most);

/* Zeroed room for up to GF2_BATCH new rows, of which gf2_echelon_add keeps what is independent. */
uint64_t *gf2_echelon_room(gf2_echelon *e);
void gf2_echelon_add(gf2_echelon *e, size_t count);

/* Sets the rows' highest bits in `word`, where they are 0, so that it is orthogonal to them all. */
void gf2_echelon_solve(const gf2_echelon *e, uint64_t *word);

typedef struct {
    const gf2_kernels *kernels;
    size_t count, bits, words;
    uint64_t *rows;
} gf2_matrix;

bool gf2_matrix_create(arena *a, gf2_matrix *m, size_t count, size_t bits);

static inline uint64_t *gf2_row(const gf2_matrix *m, size_t i) { return m->rows + i * m->words; }

/* Gauss-Jordan elimination on the first `tried` columns of `order`, or of all if that is NULL.
 * Returns the rank, with each row's column in `pivots`. */
size_t gf2_reduce(const gf2_matrix *m, const uint16_t *order, size_t tried, uint16_t *pivots);

#endif
