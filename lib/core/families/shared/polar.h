/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the families and rate matchers that are built on polar_chain/ share. */
#ifndef PHYFEC_FAMILIES_SHARED_POLAR_H
#define PHYFEC_FAMILIES_SHARED_POLAR_H

#include "code/family.h"
#include "keys/crc_key.h"
#include "nr/polar_rate_match.h"
#include "polar_chain/congruential.h"
#include "polar_chain/positions.h"

#define POLAR_FIGURES (FIGURE(RANK) | FIGURE(RELIABILITY))

/* From `list` and `min_reliability`. */
polar_receiver polar_read_receiver(const key_values *keys);

extern const phyfec_key congruential_keys[];
congruential congruential_read(const key_values *keys);

void nr_polar_add_details(phyfec_code_info *info, const nr_polar_sizes *sizes);

/* For a family whose state is a polar_block. */
void polar_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded);
void polar_family_decode(void *state, const code_frame *frame);
size_t polar_family_decode_batch(void *state, const code_frame *first, size_t count);

#endif
