/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The shift-register sequences behind cells' synchronisation signals. */
#ifndef PHYFEC_RADIO_SEQUENCE_H
#define PHYFEC_RADIO_SEQUENCE_H

#include "base/gold.h"
#include "radio/complex.h"

/* One period, as 1 - 2x. Bit j of `taps` adds x(i + j) to x(i + degree); bit j of `state` is x(j).
 */
static inline void m_sequence(unsigned degree, unsigned taps, unsigned state, float *signs)
{
    for (unsigned i = 0; i + 1 < 1U << degree; i++) {
        signs[i] = state & 1 ? -1 : 1;
        state = state >> 1 | (unsigned)__builtin_parity(state & taps) << (degree - 1);
    }
}

/* A reference symbol from two bits of the Gold sequence. */
static inline cfloat pilot_of(const uint8_t *bits)
{
    const float part = 0.70710678F;
    return cf(part - 2 * part * (float)bits[0], part - 2 * part * (float)bits[1]);
}

static inline void descramble(const uint8_t *sequence, const float *in, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = in[i] * (float)(1 - 2 * sequence[i]);
}

#endif
