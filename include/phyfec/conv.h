/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Soft-output decoding of tail-biting convolutional codes. For hard
 * decisions with a verdict, use phyfec/code.h. An object serves one thread at a time. */
#ifndef PHYFEC_CONV_H
#define PHYFEC_CONV_H

#include <phyfec/error.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

typedef struct phyfec_conv_siso phyfec_conv_siso;

/* From a tbcc description, of whose receiver's keys it reads only `siso`. NULL on failure. */
phyfec_conv_siso *phyfec_conv_siso_create(const char *description, phyfec_error *error);

/* What the encoder takes in, which is the payload and then any CRC; and what it sends. */
size_t phyfec_conv_siso_input_bits(const phyfec_conv_siso *siso);
size_t phyfec_conv_siso_coded_bits(const phyfec_conv_siso *siso);

/* frames x coded_bits in, frames x input_bits out: positive for 1, and 0 where the signal says
 * nothing. The output has the input's scale, and log-map needs true LLRs. The MAP methods are exact
 * on frames of up to 8 times the register's length, and warm up round the ring on longer ones.
 * Input beyond four times its mean magnitude may be clipped; if all of it is infinite, so is the
 * output. The CRC is not used. */
void phyfec_conv_siso_decode(phyfec_conv_siso *siso, phyfec_soft soft, size_t frames, float *llrs);

void phyfec_conv_siso_destroy(phyfec_conv_siso *siso);

PHYFEC_END_API
#endif
