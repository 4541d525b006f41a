/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tests for a frame that was cut from its stream out of step, or has the opposite sign. Either can
 * lie so near another codeword that the parity checks pass. */
#ifndef PHYFEC_GUARD_SYNC_H
#define PHYFEC_GUARD_SYNC_H

#include "guard/margin.h"

/* The values and words given to these tests need this much of the arena before them too. */
#define SYNC_LEAD 64

#define SLIP_MOST 8 /* bits either way that are told apart; larger slips show as this */

/* Up to 32 checks of one block row. */
typedef struct {
    size_t degree;
    uint32_t lanes;    /* that count */
    uint32_t *offsets; /* of each edge's first lane */
    int8_t *wrapped;   /* for each edge, a vector with -1 where its lanes have come round */
} sign_probe;

typedef struct {
    int holding, failing;
} sign_votes;

/* A check votes if each of its values has at least this magnitude. */
#define SIGN_LEAST_VOTER (LDPC_UNIT / 2)

typedef struct {
    /* For the last SLIP_MOST lanes of a block and then the first: how much better the word explains
     * them than the neighbouring block's bits in those lanes would. */
    void (*weigh_wraps)(const int8_t *values, const uint8_t *word, size_t z, size_t blocks,
                        int16_t evidence[2 * SLIP_MOST]);
    sign_votes (*vote)(const int8_t *values, size_t z, const sign_probe *probe);
    /* Whether in some block, or its first 32 lanes, the word goes against most of the magnitude. */
    bool (*opposes_a_block)(const int8_t *values, const uint8_t *word, size_t z, size_t n);
} sync_kernels;

KERNEL_DECLARE(sync_kernels, sync_ops);

typedef struct slip_test slip_test;

/* NULL, and no failure, for a matrix that is not quasi-cyclic. */
slip_test *slip_create(arena *a, ldpc_engine *engine);

/* For a word that the engine found: how many bits late the frame is, or early if negative. `known`
 * counts the values that are not 0. It may complete the word. */
int slip_find(slip_test *test, const int8_t *values, size_t known, uint8_t *word);

typedef struct inversion_test inversion_test;

/* `blank` is a frame of which nothing was received but the shortened bits. NULL, and no failure,
 * where inverting a codeword gives a codeword, or nothing that the decoder would take for one. */
inversion_test *inversion_create(arena *a, ldpc_engine *engine, const int8_t *blank);

typedef enum { SIGN_UPRIGHT, SIGN_IN_DOUBT, SIGN_INVERTED } sign_guess;

/* From the checks alone, before decoding. */
sign_guess inversion_guess(const inversion_test *test, const int8_t *values);

/* Decodes the values with the opposite sign, and puts what that gives in `word`. */
ldpc_outcome inversion_decode(inversion_test *test, const int8_t *values, int iterations,
                              uint8_t *word);

/* Whether the opposite sign explains the values clearly better than `word`, which was found in so
 * many iterations. If so, its word replaces that one. */
bool inversion_wins(inversion_test *test, const int8_t *values, int iterations, uint8_t *word);

#endif
