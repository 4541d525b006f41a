/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether the ID read from a block is one that the receiver can believe. */
#ifndef PHYFEC_GUARD_BLOCK_ID_H
#define PHYFEC_GUARD_BLOCK_ID_H

#include <phyfec/result.h>

typedef enum {
    ID_BY_COUNT,      /* the ID is the receiver's own count of the blocks */
    ID_BY_NEIGHBOURS, /* it fits those of the blocks around it */
    ID_BY_LIST        /* it is one of the allowed values */
} id_rule;

typedef struct {
    uint32_t first, last;
} id_range;

typedef struct {
    id_rule rule;
    uint32_t mask; /* 2^bits - 1 */
    uint32_t most_lost;
    size_t range_count;
    const id_range *ranges;

    /* What the next block's ID should be, going by the last block that was in sequence, the last
     * that was accepted and the last that was read. */
    bool started;
    uint32_t confirmed, accepted, read;
    uint64_t count; /* the next block's */
} id_checker;

/* Turns `ok` into `false_detection` where block_id is not believed. The blocks are numbered from
 * `first`; a number out of turn makes the checker forget those before. */
void id_review(id_checker *c, uint64_t first, phyfec_result *results, size_t count);

#endif
