/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a burst's symbols lie. It is made of groups of 16: the preamble's, which are all pilots,
 * the header's, with three pilots each, and the control bits' and the data's, with one. Once the
 * header is decoded, the receiver knows every symbol of the first two parts, and trains on them. */
#ifndef PHYFEC_RADIO_BURST_LAYOUT_H
#define PHYFEC_RADIO_BURST_LAYOUT_H

#include "base/crc.h"
#include "mapping/constellation.h"
#include "radio/burst/header.h"
#include "radio/complex.h"

/* CRC-32C. It is not crc=32's polynomial, so the two miss different errors. */
#define BURST_CRC ((crc_spec){32, 0x1edc6f41U, false})

enum {
    GROUP = 16,
    GROUP_DATA = 15,
    PILOT_SLOT = 8, /* in a group of data */
    CHIPS = 128,
    FORMATS = 2,
    MAX_PREAMBLE = 3 * CHIPS,
    MAX_TRAINING = 64 * GROUP,
    CONTROL_GROUPS = 72,
    CONTROL_CAPACITY = CONTROL_GROUPS * GROUP_DATA * 2,
    GUARD = 16 /* silent symbols after the last pulse, which let a receiver's filters run out */
};

typedef struct {
    unsigned version;
    size_t preamble_groups, training_groups; /* the training is the preamble and the header */
    struct phyfec_code *header_code;
    const float *chip; /* +-1 */
} burst_format;

typedef struct {
    float chip[MAX_PREAMBLE];
    burst_format formats[FORMATS];
    phyfec_constellation *constellations[MAX_BITS_PER_SYMBOL + 1];
    const crc_table *crc;
} burst_layout;

burst_layout *layout_create(arena *a);

static inline const burst_format *layout_format(const burst_layout *layout, unsigned version)
{
    return &layout->formats[version - 1];
}

static inline bool layout_is_pilot(const burst_format *format, size_t group, size_t slot)
{
    return group < format->preamble_groups || slot == PILOT_SLOT ||
           (group < format->training_groups && (slot == 2 || slot == 13));
}

static inline cfloat layout_pilot(const burst_format *format, size_t group, size_t slot)
{
    const size_t index =
        group < format->preamble_groups ? group * GROUP + slot : (group + slot) % CHIPS;
    const float part = 0.70710678F * format->chip[index];
    return cf(part, part);
}

/* Writes the symbols of the training, with which a burst opens. */
void layout_training(const burst_layout *layout, const burst_header *header, cfloat *symbols);

/* Reads the header from the symbols of the training, each weighted by its gain. */
bool layout_read_header(const burst_format *format, const cfloat *symbols, burst_header *header);

/* The groups that follow the training, and the bits that they hold. */
static inline size_t layout_groups(const burst_header *header)
{
    return header->groups + (size_t)header->coded * CONTROL_GROUPS;
}

static inline size_t layout_capacity(const burst_header *header)
{
    return (size_t)header->groups * GROUP_DATA * header->bits_per_symbol +
           (size_t)header->coded * CONTROL_CAPACITY;
}

/* Of one of those groups, counted from 0. */
static inline const phyfec_constellation *
layout_constellation(const burst_layout *layout, const burst_header *header, size_t group)
{
    const bool control = header->coded && group < CONTROL_GROUPS;
    return layout->constellations[control ? 2 : header->bits_per_symbol];
}

/* Scrambles layout_capacity bits in place, and writes those groups. */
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
