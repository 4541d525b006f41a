/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the families and rate matchers that are built on chain/ share. */
#ifndef PHYFEC_CODE_CHAIN_FAMILY_H
#define PHYFEC_CODE_CHAIN_FAMILY_H

#include "chain/block.h"
#include "chain/congruential.h"
#include "code/family.h"
#include "nr/polar_rate_match.h"

#define CHAIN_FIGURES (FIGURE(RANK) | FIGURE(RELIABILITY))

/* From `list` and `min_reliability`. */
polar_receiver chain_read_receiver(const key_values *keys);

extern const phyfec_key congruential_keys[];
congruential congruential_read(const key_values *keys);

void nr_polar_add_details(phyfec_code_info *info, const nr_polar_sizes *sizes);

/* For a family whose state is a polar_block. */
void block_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded);
void block_family_decode(void *state, const code_frame *frame);
size_t block_family_decode_batch(void *state, const code_frame *first, size_t count);

#endif
