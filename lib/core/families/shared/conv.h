/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the convolutional families share. */
#ifndef PHYFEC_FAMILIES_SHARED_CONV_H
#define PHYFEC_FAMILIES_SHARED_CONV_H

#include "base/rate_map.h"
#include "code/family.h"
#include "conv/codec.h"

#define CONV_FIGURES (FIGURE(RANK) | FIGURE(RELIABILITY))

/* All but `list`, whose default differs. */
extern const phyfec_key conv_receiver_keys[];

/* Those keys and `list`, for a CRC with no mask. */
conv_settings conv_receiver_settings(arena *a, const key_values *keys);

#define KEY_POLYS "polys", "Polynomials (octal)", PHYFEC_KEY_OCTAL, -0777, 0777, .list = true
#define POLYS_HELP                                                                                 \
    "Two to four, of constraint length 3 to 9. The top bit of the longest taps the newest "        \
    "input, and a minus inverts that output. "

/* Adds the keys payload, polys and crc. False after a refusal. */
bool conv_read_code(arena *a, const key_values *keys, conv_settings *settings);

typedef struct {
    conv_codec *codec;
    conv_frame *frames;
    const soft_kernels *soft;
    size_t payload_bits, coded_bits, batch;
    const rate_map *map; /* NULL if nothing is punctured */
    uint8_t *room;       /* for a codeword, if something is */
    uint8_t *rival;      /* where only a second decoding can show an inversion; else NULL */
} conv_coder;

/* A code_family's functions. `puncture` is as the key, or empty. */
conv_coder *conv_coder_create(arena *a, const conv_settings *settings, const char *puncture,
                              phyfec_code_info *info);
void conv_coder_encode(void *coder, const uint8_t *payload, uint64_t id, uint8_t *coded);
void conv_coder_decode(void *coder, const code_frame *frame);
size_t conv_coder_decode_batch(void *coder, const code_frame *first, size_t count);
soft_pass *conv_coder_create_soft(arena *a, void *coder);

#define CONV_FUNCTIONS                                                                             \
    .encode = conv_coder_encode, .decode = conv_coder_decode,                                      \
    .decode_batch = conv_coder_decode_batch, .create_soft = conv_coder_create_soft

/* All of a tbcc description. False after a refusal. */
bool tbcc_read_settings(arena *a, const key_values *keys, conv_settings *settings);
extern const code_family tbcc_family;

void conv_add_details(phyfec_code_info *info, const conv_codec *codec);

/* For a family whose state is an lte_channel. */
void lte_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded);
void lte_family_decode(void *state, const code_frame *frame);
size_t lte_family_decode_batch(void *state, const code_frame *first, size_t count);

#endif
