/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One code block of a shared channel, from soft values to its bits and verdict. */
#ifndef PHYFEC_NR_SCH_BLOCK_DECODER_H
#define PHYFEC_NR_SCH_BLOCK_DECODER_H

#include "nr/sch_format.h"

#include <phyfec/result.h>
#include <phyfec/soft.h>

typedef struct sch_block_decoder sch_block_decoder;

/* What one transmission holds of the block. */
typedef struct {
    phyfec_soft soft;
    size_t e, qm;
    sch_buffer buffer;
} sch_signal;

/* The block's soft values from earlier transmissions: the first `held` positions of the circular
 * buffer, in storage for `room`. */
typedef struct {
    float *values;
    size_t held, room;
} sch_memory;

typedef struct {
    phyfec_verdict verdict;
    size_t iterations;
    float reliability;  /* measured only if min_reliability is above 0 */
    uint32_t remainder; /* the caller's: the transport block's CRC over this block alone */
} sch_block_result;

sch_block_decoder *sch_block_decoder_create(arena *a, const sch_format *format, size_t iterations,
                                            float min_reliability);

/* Writes the block's data_bits. `memory` may be NULL; if not, it is combined with the signal, and
 * afterwards holds as much of the sum as it has room for, or nothing if the block passed. */
sch_block_result sch_block_decode(sch_block_decoder *decoder, const sch_signal *signal,
                                  sch_memory *memory, uint8_t *bits);

#endif
