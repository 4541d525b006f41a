/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The guard: where a codeword's payload, guard bits and shortening zeros lie. It knows nothing of
 * the decoder. */
#ifndef PHYFEC_GUARD_GUARD_H
#define PHYFEC_GUARD_GUARD_H

#include "base/crc.h"

#include <phyfec/result.h>

typedef enum {
    GUARD_NONE,
    GUARD_KNOWN,
    GUARD_SHORTEN,
    GUARD_BLOCK_ID,
    GUARD_CRC,
    GUARD_OWN_ID
} guard_kind;
#define GUARD_NAMES "none|known|shorten|block-id|crc|own-id"
#define GUARD_FIELD_BITS 8 /* of an ID or CRC, unless guard_bits is given */

/* With GUARD_OWN_ID, the ID is the start of the caller's payload. */
static inline bool guard_has_id(guard_kind kind)
{
    return kind == GUARD_BLOCK_ID || kind == GUARD_OWN_ID;
}

typedef struct {
    size_t n;
    const uint8_t *parity, *punctured; /* 1 for each such column */
    guard_kind kind;
    size_t bits, payload; /* the keys guard_bits and payload; 0 if not given */
    /* Distinct information columns, best first. Known bits and shortening take the first `cover`;
     * where more are needed than there are, the end of the information part gives the rest. */
    size_t position_count, cover;
    const uint16_t *positions;
    size_t value_bits;    /* of guard_value, without its leading zeros */
    const uint8_t *value; /* the least significant first */
} guard_plan;

/* Some of a codeword's columns, in rising order, as runs of neighbours. */
typedef struct {
    size_t total, count;
    struct {
        uint32_t start, length;
    } * runs;
} column_runs;

typedef struct {
    guard_kind kind;
    size_t n;
    column_runs information, payload, sent;
    /* Every information column: the CRC or ID, the known bits, the shortened ones, and then the
     * payload's, in the order in which more shortening would take them. */
    uint16_t *order;
    size_t field_bits, known_bits, shortened_bits;
    size_t lead_bits; /* of the caller's payload, before those that go to `payload` */
    uint8_t *pattern; /* XORed on the columns of `order` that are not the payload's */
    const crc_table *crc;
} guard_layout;

static inline size_t guard_payload_bits(const guard_layout *g)
{
    return g->lead_bits + g->payload.total;
}

/* Refuses, in the keys' names, a plan that does not fit. */
guard_layout *guard_create(arena *a, const guard_plan *plan);

/* Between a whole codeword and just those columns of it. */
void runs_gather(const column_runs *runs, const void *word, void *part);
void runs_scatter(const column_runs *runs, const void *part, void *word);

/* Writes the information columns of `word`. */
void guard_insert(const guard_layout *g, const uint8_t *payload, uint32_t id, uint8_t *word);

/* Reads the payload, and the ID if there is one. False if a known bit or the CRC is wrong. */
bool guard_extract(const guard_layout *g, const uint8_t *word, uint8_t *payload, int32_t *id);

/* The values of a codeword before anything is received: -127 or 127 where shortened, and else 0. */
void guard_blank(const guard_layout *g, int8_t *word);

#endif
