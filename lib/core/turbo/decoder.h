/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The iterative decoder of a turbo code. */
#ifndef PHYFEC_TURBO_DECODER_H
#define PHYFEC_TURBO_DECODER_H

#include "base/crc.h"
#include "base/soft.h"
#include "turbo/code.h"

#include <phyfec/result.h>

#define TURBO_UNSENT UINT16_MAX
#define TURBO_FILLER (UINT16_MAX - 1) /* a bit that is known to be 0 */

typedef struct turbo_decoder turbo_decoder;

/* Its input is `count` values, in which bit i of the codeword has `places[i]`. A block that ends in
 * a CRC, other than PHYFEC_CRC_NONE, stops when that passes. */
turbo_decoder *turbo_decoder_create(arena *a, const turbo_code *code, const uint16_t *places,
                                    size_t count, phyfec_crc crc);

/* Where the input of block 0 or 1 goes, and the scale at which it should be there. */
int8_t *turbo_decoder_input(turbo_decoder *d, size_t block);
soft_level turbo_level(const soft_kernels *kernels, phyfec_soft soft, size_t count, size_t k);
void turbo_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count, soft_level level,
                    int8_t *out);

typedef struct {
    /* ok or crc_failed; without a CRC, unchecked if both decoders came to agree and else
     * parity_failed; no_signal if some bit was never fixed. */
    phyfec_verdict verdict;
    int iterations;
    const uint8_t *bits; /* until the next call */
} turbo_outcome;

turbo_outcome turbo_decode(turbo_decoder *d, int iterations);

/* Whether the vectors have room for two blocks, which then gain from being decoded together. */
bool turbo_decodes_pairs(const turbo_decoder *d);
void turbo_decode_pair(turbo_decoder *d, int iterations, turbo_outcome outcomes[2]);

#endif
