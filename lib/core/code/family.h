/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a family gives the code object. A family is one file in families/ that defines a
 * code_family, and one row in families/table.c. */
#ifndef PHYFEC_CODE_FAMILY_H
#define PHYFEC_CODE_FAMILY_H

#include "base/findings.h"
#include "base/soft_pass.h"
#include "guard/block_id.h"
#include "keys/keys.h"

#include <phyfec/code.h>

#define FIGURE(name) (1u << PHYFEC_FIGURE_##name)

/* A frame to decode, or the first of several that lie end to end. */
typedef struct {
    phyfec_soft soft;
    uint8_t *payload;
    phyfec_result *result;                   /* zeroed beforehand */
    uint64_t id;                             /* counts frames from the last reset */
    const phyfec_segment_listener *listener; /* or NULL; the family need not tell it */
    findings findings;                       /* zeroed beforehand */
} code_frame;

static inline code_frame code_frame_skip(code_frame frame, size_t count, size_t coded_bits,
                                         size_t payload_bits)
{
    frame.soft = phyfec_soft_skip(frame.soft, count * coded_bits);
    frame.payload += count * payload_bits;
    frame.result += count;
    frame.id += count;
    if (frame.findings.width)
        frame.findings.values += count * frame.findings.width;
    return frame;
}

/* How far a family's decoder goes to find the scale; the code object does the rest of
 * base/rescale.h. */
typedef enum {
    SCALE_TYPICAL, /* it goes by the typical magnitude */
    SCALE_FITTED,  /* it fits the frame's doubt to its rate */
    SCALE_SETTLED  /* it needs no help */
} family_scaling;

typedef struct {
    phyfec_family about;

    /* Returns the family's state, or NULL after arena_refuse. It sets payload_bits, coded_bits and
     * figures, its details, and the segments if there are several. */
    void *(*create)(arena *a, const key_values *keys, phyfec_code_info *info);

    /* One frame, whose bits are all 0 or 1. */
    void (*encode)(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded);
    void (*decode)(void *state, const code_frame *frame);

    /* Optional: decodes as many of `count` frames as gain from being taken together, from the
     * first on, and returns how many. The results must be those of `decode`, which gets the rest.
     */
    size_t (*decode_batch)(void *state, const code_frame *first, size_t count);

    /* Optional: the same for `encode`, where there are no IDs. */
    size_t (*encode_batch)(void *state, const uint8_t *payload, size_t count, uint8_t *coded);

    /* Optional: the blocks' IDs, or NULL. `encode` then gets an ID in place of the count. */
    block_ids *(*ids)(void *state);

    /* Optional: `encode` for an unchecked frame whose codeword depends on what was found. */
    void (*encode_found)(void *state, const uint8_t *payload, const phyfec_result *result,
                         uint8_t *coded);

    /* Optional: what gives a soft value for each coded bit. NULL after a failure. */
    soft_pass *(*create_soft)(arena *a, void *state);

    family_scaling scaling;
    bool (*settles_scale)(const void *state); /* optional: whether this code is SCALE_SETTLED */
} code_family;

/* Adds a derived parameter for `phyfec info`. `name` must be a literal. */
void info_add_detail(phyfec_code_info *info, const char *name, const char *format, ...)
    PRINTF_LIKE(3);

#endif
