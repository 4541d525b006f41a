/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Messages through a polar code: their CRCs, their bits dealt to any positions, the codeword and a
 * rate map; and the way back. A chain only has to say where everything goes. */
#ifndef PHYFEC_POLAR_CHAIN_BLOCK_H
#define PHYFEC_POLAR_CHAIN_BLOCK_H

#include "base/crc.h"
#include "base/rate_map.h"
#include "polar/decoder.h"

#define POLAR_MOST_PADDING 16

typedef struct {
    size_t list; /* for a message that names none */
    float min_reliability;
    polar_schedule schedule;
} polar_receiver;

/* One segment's payload and check. */
typedef struct {
    size_t payload_bits;
    crc_spec crc;
    size_t list;
} polar_message;

/* An RNTI masks the last 16 bits of the CRC. With any, a frame that passes the others is
 * `unchecked`. With either kind, results report the mask found. */
typedef enum { RNTI_NONE, RNTI_KNOWN, RNTI_ANY } rnti_kind;

/* Members that a chain does not need stay at zero. The arrays are not kept. */
typedef struct {
    size_t n;
    bool transposed;      /* as in polar_code */
    size_t message_count; /* 0 counts as 1 */
    polar_message messages[PHYFEC_MAX_SEGMENTS];
    /* In u, of each message's payload bits and then its CRC's. A message lies wholly before the
     * next. */
    const uint32_t *positions;
    polar_receiver receiver;

    /* The rest is for a lone message. */
    size_t padding_bits; /* zeros after the payload that the CRC covers; they have no positions */
    uint32_t crc_offset; /* added to every CRC */
    rnti_kind rnti_kind;
    uint16_t rnti;
    const uint32_t *parity_positions;
    size_t parity_count;
    const bool *taken_as_zero; /* for each payload bit, whether the decoder freezes it; or NULL */
    const rate_map *map;       /* or NULL to send the codeword as it is */
} polar_block_spec;

typedef struct polar_block polar_block;

polar_block *polar_block_create(arena *a, const polar_block_spec *spec);

/* With `mask` on the CRC, besides what the block was made with. */
void polar_block_encode_masked(polar_block *block, const uint8_t *payload, uint32_t mask,
                               uint8_t *sent);

static inline void polar_block_encode(polar_block *block, const uint8_t *payload, uint8_t *sent)
{
    polar_block_encode_masked(block, payload, 0, sent);
}

/* Decodes the first of `count` frames that lie end to end, and more if that is quicker. Returns
 * how many. Sets each result's verdicts, rank, reliability and RNTI. */
size_t polar_block_decode(polar_block *block, phyfec_soft received, size_t count, uint8_t *payload,
                          phyfec_result *results);

/* Until the next call, `listener` hears of the segments of frame `id` as they are settled. It hears
 * of none where min_reliability could still change their verdicts. It may be NULL. */
void polar_block_listen(polar_block *block, const phyfec_segment_listener *listener, uint64_t id);

#endif
