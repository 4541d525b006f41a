/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What `wifi-ldpc` and `ldpc` share: guard, encoder, decoder and margin test around a matrix. */
#ifndef PHYFEC_CODE_LDPC_CHAIN_H
#define PHYFEC_CODE_LDPC_CHAIN_H

#include "code/family.h"
#include "guard/block_id.h"
#include "guard/guard.h"
#include "guard/margin.h"
#include "ldpc/engine.h"

typedef struct {
    ldpc_engine *engine;
    guard_plan plan;
    guard_layout *guard;
    size_t given_positions; /* how many guard_at has */
    id_checker ids;
    bool ids_given;
    margin_test *margin; /* or NULL */
    int iterations;
    bool bare;        /* nothing to move or test: the engines work in the caller's buffers */
    size_t bits_read; /* of a decoded word */
    int8_t *received, *values;
    uint8_t *word;
} ldpc_chain;

extern const phyfec_key ldpc_chain_keys[];

/* A code_family's functions. `design` is what is shipped for the matrix, or NULL. */
ldpc_chain *chain_create(arena *a, const key_values *keys, const ldpc_matrix *h,
                         const guard_design *design, phyfec_code_info *info);
void chain_encode(void *chain, const uint8_t *payload, uint64_t id, uint8_t *coded);
void chain_decode(void *chain, const code_frame *frame);
size_t chain_decode_batch(void *chain, const code_frame *first, size_t count);
void chain_review(void *chain, uint64_t first_id, phyfec_result *results, size_t frames);

#define CHAIN_FUNCTIONS                                                                            \
    .encode = chain_encode, .decode = chain_decode, .decode_batch = chain_decode_batch,            \
    .review = chain_review

/* NULL if the code is of neither family. */
ldpc_chain *chain_of(phyfec_code *code);

/* Makes a code that lives as long as the arena, and refuses one of another family. */
ldpc_chain *chain_from_description(arena *a, const char *description);

/* For receivers that may miss blocks: checks IDs by their neighbours, unless `ids` was given. */
void chain_expect_losses(ldpc_chain *chain);

/* Read the guard keys into the chain; from ldpc_keys.c. */
bool chain_read_plan(arena *a, const key_values *keys, const guard_design *design,
                     ldpc_chain *chain);
bool chain_read_ids(arena *a, const key_values *keys, ldpc_chain *chain);

#endif
