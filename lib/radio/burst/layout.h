/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a burst's symbols lie. It is made of groups of 16: the preamble's, which are all pilots,
 * the header's, with three pilots each, and the data's, with one. Once the header is decoded, the
 * receiver knows every symbol of the first two parts, and trains on them. */
#ifndef PHYFEC_RADIO_BURST_LAYOUT_H
#define PHYFEC_RADIO_BURST_LAYOUT_H

#include "mapping/constellation.h"
#include "radio/burst/header.h"
#include "radio/complex.h"

enum {
    GROUP = 16,
    GROUP_DATA = 15,
    PILOT_SLOT = 8, /* in a group of data */
    PREAMBLE_GROUPS = 8,
    HEADER_GROUPS = 20,
    TRAINING_GROUPS = PREAMBLE_GROUPS + HEADER_GROUPS,
    PREAMBLE = PREAMBLE_GROUPS * GROUP,
    TRAINING = TRAINING_GROUPS * GROUP,
    GUARD = 16 /* silent symbols after the last pulse, which let a receiver's filters run out */
};

typedef struct {
    float chip[PREAMBLE]; /* +-1 */
    phyfec_constellation *constellations[MAX_BITS_PER_SYMBOL + 1];
    struct phyfec_code *header_code;
} burst_layout;

burst_layout *layout_create(arena *a);

static inline bool layout_is_pilot(size_t group, size_t slot)
{
    return group < PREAMBLE_GROUPS || slot == PILOT_SLOT ||
           (group < TRAINING_GROUPS && (slot == 2 || slot == 13));
}

static inline cfloat layout_pilot(const burst_layout *layout, size_t group, size_t slot)
{
    const size_t index = group < PREAMBLE_GROUPS ? group * GROUP + slot : group + slot;
    const float part = 0.70710678F * layout->chip[index % PREAMBLE];
    return cf(part, part);
}

/* Writes the TRAINING symbols that open a burst. */
void layout_training(burst_layout *layout, const burst_header *header, cfloat *symbols);

/* Reads the header from TRAINING symbols, each weighted by its gain. */
bool layout_read_header(burst_layout *layout, const cfloat *symbols, burst_header *header);

/* The bits that a burst's data groups hold. */
static inline size_t layout_capacity(const burst_header *header)
{
    return (size_t)header->groups * GROUP_DATA * header->bits_per_symbol;
}

/* Scrambles layout_capacity bits in place, and writes the groups that follow the training. */
void layout_data(const burst_layout *layout, const burst_header *header, uint8_t *bits,
                 cfloat *symbols);

/* Undoes that scrambling on as many soft values. */
void layout_descramble(const burst_header *header, float *soft);

/* Steps the register of x^23 + x^18 + 1, and returns the next 16 bits, the first the highest. */
static inline uint32_t scrambler_next(uint32_t *state)
{
    const uint32_t fresh = (*state >> 7 ^ *state >> 2) & 0xffff;
    *state = (*state << 16 | fresh) & 0x7fffff;
    return fresh;
}

/* XORs bits with the sequence that follows from a register of `state`. */
void scramble(uint32_t state, uint8_t *bits, size_t count);

#endif
