/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 5.3.1: which position of a polar code each bit takes. */
#ifndef PHYFEC_NR_POLAR_CODING_H
#define PHYFEC_NR_POLAR_CODING_H

#include "nr/polar_rate_match.h"
#include "polar_chain/block.h"

#define NR_PARITY_CHECK_BITS 3

/* A block of sizes->k bits c_0..c_(K-1), which are `filler_bits` zeros, then the payload, padding
 * and CRC of `spec`. This adds the length, the positions and the rate map to `spec`; a downlink
 * block may have up to 164 bits, and a 6-bit CRC brings parity-check bits. */
polar_block *nr_polar_block_create(arena *a, const nr_polar_sizes *sizes, size_t filler_bits,
                                   polar_block_spec spec);

#endif
