/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 5.3.2: a transport block of LTE's shared channel, before scrambling. */
#ifndef PHYFEC_LTE_SCH_H
#define PHYFEC_LTE_SCH_H

#include "lte/turbo_rate_match.h"
#include "turbo/decoder.h"

#define LTE_MAX_TBS 391656
#define LTE_SCH_SHAPES 3

/* What the code blocks of one size and number of filler bits share. */
typedef struct {
    const turbo_code *code;
    size_t fillers;
    lte_turbo_buffer buffer;
    turbo_decoder *decoder;
} lte_block_shape;

typedef struct {
    size_t tbs, blocks;
    size_t short_blocks; /* which come first */
    lte_block_shape
        shapes[LTE_SCH_SHAPES]; /* the first block's, the other short ones', the rest's */
    int iterations;
    const crc_table *transport_crc, *block_crc;
    const soft_kernels *soft;
    uint8_t *bits, *block, *codeword; /* for encoding */
    float *sums;                      /* of one block */
    phyfec_isa isa;
} lte_sch;

/* `n_ir` is 0 for no limit. With 0 `iterations`, it only encodes. */
lte_sch *lte_sch_create(arena *a, size_t tbs, size_t n_ir, int iterations);

typedef struct {
    size_t g, unit; /* the unit is qm x layers, of which g is a multiple */
    size_t rv;
} lte_transmission;

phyfec_status lte_sch_check(const lte_sch *sch, lte_transmission t, phyfec_error *error);

static inline const lte_block_shape *lte_sch_shape(const lte_sch *sch, size_t block)
{
    return &sch->shapes[!block ? 0 : block < sch->short_blocks ? 1 : 2];
}

/* 5.1.4.1.2: E, a block's share of the transmission. */
static inline size_t lte_sch_share(const lte_sch *sch, lte_transmission t, size_t block)
{
    return (t.g / t.unit + block) / sch->blocks * t.unit;
}

/* Of the transport block and its CRC, in a block of this shape. */
static inline size_t lte_sch_data_bits(const lte_sch *sch, const lte_block_shape *shape)
{
    return shape->code->k - shape->fillers - (sch->blocks > 1 ? 24 : 0);
}

void lte_sch_encode(lte_sch *sch, lte_transmission t, const uint8_t *payload, uint8_t *coded);

/* What a receiver knows of one transport block. */
typedef struct {
    uint8_t *bits;   /* with its CRC */
    uint8_t *passed; /* for each block */
    float *sums;     /* for each position of each block's buffer; NULL unless it combines */
    size_t stride;   /* from one block's to the next */
    bool whole, heard;
} lte_sch_state;

lte_sch_state *lte_sch_state_create(arena *a, const lte_sch *sch, bool combining);

/* A flush forgets the soft values; a clear also the blocks that passed. */
void lte_sch_state_flush(const lte_sch *sch, lte_sch_state *state);
void lte_sch_state_clear(const lte_sch *sch, lte_sch_state *state);

size_t lte_sch_state_soft_values(const lte_sch *sch, const lte_sch_state *state);

/* Decodes the blocks that have not passed yet. If all have but the whole fails, it clears `state`.
 */
void lte_sch_decode(lte_sch *sch, lte_sch_state *state, lte_transmission t, phyfec_soft soft,
                    uint8_t *payload, phyfec_result *result);

/* The same for two transport blocks end to end, each heard once; `state` is only worked in. False,
 * with nothing done, unless that is quicker. */
bool lte_sch_decode_two(lte_sch *sch, lte_sch_state *state, lte_transmission t, phyfec_soft soft,
                        uint8_t *payloads, phyfec_result results[2]);

#endif
