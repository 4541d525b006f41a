/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A turbo code of two 8-state encoders, with feedback 1 + D^2 + D^3 and parity 1 + D + D^3, and a
 * quadratic interleaver. A codeword has k + 4 steps of three bits: the systematic one and the two
 * parities. The last twelve are each encoder's three closing steps, a systematic and a parity bit
 * each. */
#ifndef PHYFEC_TURBO_CODE_H
#define PHYFEC_TURBO_CODE_H

#include "base/arena.h"

#define TURBO_MAX_K 6144
#define TURBO_STATES 8
#define TURBO_TAIL 3 /* steps */

/* The second encoder reads bit (f1 i + f2 i^2) mod k, which is a multiple of 8. */
typedef struct {
    uint16_t k, f1, f2;
} turbo_size;

typedef struct {
    size_t k;
    uint16_t *interleaver;
    struct {
        uint8_t parity[8], state;
    } after_byte[TURBO_STATES][256]; /* whose lowest bit is the first */
} turbo_code;

turbo_code *turbo_code_create(arena *a, turbo_size size);

static inline size_t turbo_coded_bits(size_t k) { return 3 * k + 4 * TURBO_TAIL; }

/* A state is the register's three cells, the newest lowest. A branch is named by its state and the
 * bit that enters the register. */
static inline unsigned turbo_next(unsigned state, unsigned cell)
{
    return (2 * state + cell) % TURBO_STATES;
}
static inline unsigned turbo_input(unsigned state, unsigned cell)
{
    return (cell ^ state >> 1 ^ state >> 2) & 1;
}
static inline unsigned turbo_parity(unsigned state, unsigned cell)
{
    return (cell ^ state ^ state >> 2) & 1;
}

void turbo_encode(const turbo_code *code, const uint8_t *bits, uint8_t *coded);

#endif
