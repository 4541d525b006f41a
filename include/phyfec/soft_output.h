/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A soft value for each coded bit, for iterative receivers.
 *
 * Unlike a code, it takes its input for true LLRs, positive for 1, after the factor of the key
 * `llr`; beyond a magnitude of 100 they are certain. An object serves one thread at a time. */
#ifndef PHYFEC_SOFT_OUTPUT_H
#define PHYFEC_SOFT_OUTPUT_H

#include <phyfec/code.h>

PHYFEC_BEGIN_API

typedef struct phyfec_soft_output phyfec_soft_output;

/* NULL on failure, as for a family that has no soft output. A payload of up to 12 bits is decoded
 * exactly, in any family. */
phyfec_soft_output *phyfec_soft_output_create(const char *description, phyfec_error *error);

const phyfec_code_info *phyfec_soft_output_describe(const phyfec_soft_output *decoder);

/* frames x coded_bits in, and as many a-posteriori LLRs out; with `extrinsic`, less the input. */
void phyfec_soft_output_decode(phyfec_soft_output *decoder, phyfec_soft soft, size_t frames,
                               bool extrinsic, float *llrs);

void phyfec_soft_output_destroy(phyfec_soft_output *decoder);

PHYFEC_END_API
#endif
