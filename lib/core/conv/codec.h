/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A tail-biting or terminated code with a masked CRC: the encoder, and the decoder that gives the
 * verdict. */
#ifndef PHYFEC_CONV_CODEC_H
#define PHYFEC_CONV_CODEC_H

#include "base/crc.h"
#include "base/soft.h"
#include "conv/soft_output.h"
#include "conv/viterbi.h"

#include <phyfec/result.h>

#define CONV_MAX_MASKS 3

typedef struct {
    conv_polynomials polynomials;
    size_t payload_bits;
    crc_spec crc;

    /* What may have been XORed on the CRC; the encoder takes the first. With a count of 0 any mask
     * will do, so nothing is checked. */
    uint32_t masks[CONV_MAX_MASKS];
    size_t mask_count;

    size_t list;
    size_t starts;      /* of the search from the surest steps; 0 for the exact search */
    conv_method method; /* that finds those steps */
    float min_reliability;
} conv_settings;

typedef struct {
    int8_t *soft;    /* the caller fills in the codeword's values, from -127 to 127 */
    float agreement; /* |sum| over the sum of magnitudes of repeats that were combined; else 1 */
    uint32_t mask;   /* what the decoder found on the chosen word's CRC */
    float unit;      /* the LLR of a value of 1; 0 if that is unknown */
} conv_frame;

/* Fills in `soft` and `unit`. */
void conv_frame_read(conv_frame *frame, const soft_kernels *kernels, phyfec_soft soft,
                     size_t count);

typedef struct conv_codec conv_codec;

conv_codec *conv_codec_create(arena *a, const conv_settings *settings);

const conv_trellis *conv_codec_trellis(const conv_codec *codec);

/* `mask` goes on the CRC besides the codec's own. */
void conv_codec_encode(conv_codec *codec, const uint8_t *payload, uint32_t mask, uint8_t *coded);

/* How many frames gain from being decoded together, and their inputs. */
size_t conv_codec_batch(const conv_codec *codec);
conv_frame *conv_codec_frames(conv_codec *codec);

/* Decodes the first frame, or a whole batch. Fills in the verdict, the rank and the reliability. */
void conv_codec_decode(conv_codec *codec, size_t frames, uint8_t *payload, phyfec_result *results);

#endif
