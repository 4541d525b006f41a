/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The interleaving patterns of TS 38.212's polar chains. */
#ifndef PHYFEC_NR_POLAR_TABLE_H
#define PHYFEC_NR_POLAR_TABLE_H

#include <stdint.h>

#define NR_MAX_INTERLEAVED 164
#define NR_SUBBLOCKS 32
#define NR_BCH_PAYLOAD_BITS 32

extern const uint8_t nr_input_pattern[NR_MAX_INTERLEAVED]; /* table 5.3.1.1-1 */
extern const uint8_t nr_subblock_pattern[NR_SUBBLOCKS];    /* table 5.4.1.1-1, P(i) */
extern const uint8_t nr_bch_pattern[NR_BCH_PAYLOAD_BITS];  /* table 7.1.1-1, G(j) */

#endif
