/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which ID a block is given, and whether the one read from a block can be believed. */
#ifndef PHYFEC_GUARD_BLOCK_ID_H
#define PHYFEC_GUARD_BLOCK_ID_H

#include "base/error.h"

#include <phyfec/result.h>

#define ID_MOST_ASKED 1024

typedef enum {
    ID_BY_DEFAULT,    /* by neighbours where blocks may be lost, and else by count */
    ID_BY_COUNT,      /* the ID is the receiver's own count of the blocks */
    ID_BY_NEIGHBOURS, /* it fits those of the blocks around it */
    ID_BY_LIST        /* it is one of the agreed values */
} id_rule;

typedef struct {
    uint32_t first, last;
} id_range;

/* What the next block's ID should be, going by the last block that was in sequence, the last that
 * was accepted and the last that was read. */
typedef struct {
    bool started;
    uint32_t confirmed, accepted, read;
    uint32_t last_read;
    uint32_t unread; /* failed blocks that may have been sent again, and so took no number */
    uint32_t resent; /* blocks that were */
    uint64_t count;  /* the next block's */
} id_history;

typedef struct {
    id_rule rule;
    uint32_t mask;       /* 2^bits - 1 */
    size_t payload_bits; /* at the payload's start that are the ID; or 0 */
    uint32_t most_lost;
    size_t range_count;
    const id_range *ranges;

    bool always_lossy, lossy; /* the second until id_forget */
    size_t asked_count;
    uint32_t asked[ID_MOST_ASKED]; /* the oldest first */
    id_history history, before_last;
    bool last_is_open;
    phyfec_result *held;
} block_ids;

/* Of the block that the encoder counts as `count`. */
uint32_t id_of_block(const block_ids *ids, uint64_t count);

/* Refuses an ID that is too long, or outside the agreed set. `ids` may be NULL, for a code that has
 * none. */
phyfec_status id_check(const block_ids *ids, const uint32_t *values, size_t count,
                       phyfec_error *error);

/* As phyfec_code_expect and phyfec_code_hold; and the end of what they began. */
void id_expect(block_ids *ids, const uint32_t *asked, size_t count);
bool id_hold(block_ids *ids, phyfec_result *last);
void id_forget(block_ids *ids);

/* Turns `ok` into `false_detection` where block_id is not believed. The blocks are numbered from
 * `first`; a number out of turn makes the checker forget those before. */
void id_review(block_ids *ids, uint64_t first, phyfec_result *results, size_t count);

#endif
