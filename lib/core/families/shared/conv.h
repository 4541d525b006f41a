/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the tail-biting families share: their receivers' keys, and LTE's calls. */
#ifndef PHYFEC_FAMILIES_SHARED_CONV_H
#define PHYFEC_FAMILIES_SHARED_CONV_H

#include "code/family.h"
#include "conv/codec.h"

#define CONV_FIGURES (FIGURE(RANK) | FIGURE(RELIABILITY))

/* All but `list`, whose default differs. */
extern const phyfec_key conv_receiver_keys[];

/* Those keys and `list`, for a CRC with no mask. */
conv_settings conv_receiver_settings(arena *a, const key_values *keys);

/* All of a tbcc description. False after a refusal. */
bool tbcc_read_settings(arena *a, const key_values *keys, conv_settings *settings);
extern const code_family tbcc_family;

void conv_add_details(phyfec_code_info *info, const conv_codec *codec);

/* For a family whose state is an lte_channel. */
void lte_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded);
void lte_family_decode(void *state, const code_frame *frame);
size_t lte_family_decode_batch(void *state, const code_frame *first, size_t count);

#endif
