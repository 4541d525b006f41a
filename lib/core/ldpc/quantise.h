/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The scale at which the LDPC decoders work. */
#ifndef PHYFEC_LDPC_QUANTISE_H
#define PHYFEC_LDPC_QUANTISE_H

#include "base/soft.h"

/* The quantised value of a filler or shortened bit. */
#define LDPC_KNOWN_ZERO (-127)

/* Quantises `count` soft values that carry `information_bits`. False if fewer values than that are
 * known, so that no decoder could fix a codeword. */
bool ldpc_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                   size_t information_bits, int8_t *out);

#endif
