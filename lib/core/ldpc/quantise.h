/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The scale at which the LDPC decoders work. */
#ifndef PHYFEC_LDPC_QUANTISE_H
#define PHYFEC_LDPC_QUANTISE_H

#include "base/soft.h"

#define LDPC_UNIT 6   /* an LLR of 1 */
#define LDPC_LIMIT 63 /* low enough for a check to overrule a wild value */

/* The quantised value of a filler or shortened bit. */
#define LDPC_KNOWN_ZERO (-127)

/* Quantises `count` soft values that carry `information_bits`, and returns the level that it took
 * for typical. If fewer values than that are known, no decoder could fix a codeword. */
soft_level ldpc_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                         size_t information_bits, int8_t *out);

#endif
