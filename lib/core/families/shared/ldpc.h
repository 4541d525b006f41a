/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the LDPC families share: guard, encoder, decoder and tests around a matrix. */
#ifndef PHYFEC_FAMILIES_SHARED_LDPC_H
#define PHYFEC_FAMILIES_SHARED_LDPC_H

#include "code/family.h"
#include "guard/block_id.h"
#include "guard/guard.h"
#include "guard/sync.h"
#include "ldpc/basis.h"
#include "ldpc/batch.h"

typedef struct {
    ldpc_engine *engine;
    guard_plan plan;
    guard_layout *guard;
    size_t given_positions; /* how many guard_at has */
    block_ids *ids;         /* or NULL */
    bool shortens_last;     /* of a message's blocks */
    margin_test *margin;    /* each of the three may be NULL */
    slip_test *slip;
    inversion_test *inversion;
    payload_basis *basis; /* or NULL; there is no guard with it */
    int iterations;
    bool bare; /* the encoder works in the caller's buffers */
    int8_t *received, *values;
    uint8_t *word;
    ldpc_batch *batch; /* or NULL */
    int8_t *lane_values[MOST_LANES];
} ldpc_coder;

/* A family lists these in order. `iterations` stands alone, as its default differs. */
extern const phyfec_key ldpc_guard_keys[], ldpc_iterations_key[], ldpc_receiver_keys[];

/* A code_family's functions. `design` is what is shipped for the matrix, or NULL. */
ldpc_coder *ldpc_coder_create(arena *a, const key_values *keys, const ldpc_matrix *h,
                              const guard_design *design, phyfec_code_info *info);
void ldpc_coder_encode(void *coder, const uint8_t *payload, uint64_t id, uint8_t *coded);
size_t ldpc_coder_encode_batch(void *coder, const uint8_t *payload, size_t count, uint8_t *coded);
void ldpc_coder_decode(void *coder, const code_frame *frame);
size_t ldpc_coder_decode_batch(void *coder, const code_frame *first, size_t count);
block_ids *ldpc_coder_ids(void *coder);
soft_pass *ldpc_coder_create_soft(arena *a, void *coder);

#define LDPC_FUNCTIONS                                                                             \
    .encode = ldpc_coder_encode, .encode_batch = ldpc_coder_encode_batch,                          \
    .decode = ldpc_coder_decode, .decode_batch = ldpc_coder_decode_batch, .ids = ldpc_coder_ids,   \
    .scaling = SCALE_FITTED, .create_soft = ldpc_coder_create_soft

/* NULL if the code is of none of those families, or has a basis. */
ldpc_coder *ldpc_coder_of(phyfec_code *code);

/* Makes a code that lives as long as the arena, and refuses one of another family. */
ldpc_coder *ldpc_coder_from_description(arena *a, const char *description);

/* For receivers that may miss blocks: checks IDs by their neighbours, unless `ids` was given. */
void ldpc_coder_expect_losses(ldpc_coder *coder);

/* Read the guard keys into the coder; from ldpc_keys.c. */
bool ldpc_coder_read_plan(arena *a, const key_values *keys, const guard_design *design,
                          ldpc_coder *coder);
bool ldpc_coder_read_ids(arena *a, const key_values *keys, ldpc_coder *coder);

#endif
