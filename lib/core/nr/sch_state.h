/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a receiver knows of one transport block: the blocks that passed, and soft values of the
 * rest. */
#ifndef PHYFEC_NR_SCH_STATE_H
#define PHYFEC_NR_SCH_STATE_H

#include "nr/sch_block_decoder.h"

typedef struct {
    const sch_format *format;
    uint8_t *bits;            /* with the transport block's CRC */
    sch_block_result *blocks; /* PHYFEC_NO_SIGNAL until a block is heard */
    sch_memory *memories;     /* NULL if soft values are not kept */
    float *storage;
    size_t capacity; /* of the storage, in soft values */
} sch_state;

/* Starts empty. With `combining`, soft values are kept, up to the format's soft_buffer. */
sch_state *sch_state_create(arena *a, const sch_format *format, bool combining);

/* Forgets everything. */
void sch_state_clear(sch_state *state);

/* Forgets the soft values of the blocks in `groups`; those that passed stay passed. */
void sch_state_flush(sch_state *state, uint32_t groups);

/* Bit i is set if all blocks of group i have passed. */
uint32_t sch_state_passed(const sch_state *state);

size_t sch_state_soft_values(const sch_state *state);

/* Divides the storage by weight among the blocks that have not passed, each keeping what it holds.
 */
void sch_state_share_out(sch_state *state);

#endif
