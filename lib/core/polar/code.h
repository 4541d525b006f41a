/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A polar code and its encoder: x = u F^(n) with F = [1 0; 1 1], without bit reversal.
 * Information bits are always in the order of their positions in u. */
#ifndef PHYFEC_POLAR_CODE_H
#define PHYFEC_POLAR_CODE_H

#include "polar/construction.h"
#include "polar/packed.h"

/* What a position of u holds. A parity bit is the XOR of the information bits that lie a multiple
 * of POLAR_PARITY_PERIOD positions before it (TS 38.212 5.3.1.2). */
typedef enum { POLAR_FROZEN, POLAR_INFORMATION, POLAR_PARITY } polar_role;
#define POLAR_PARITY_PERIOD 5

typedef struct {
    size_t n, k;       /* k counts information bits, not parity bits */
    unsigned stages;   /* log2 n */
    uint8_t *roles;    /* a polar_role for each position */
    size_t distance;   /* the least weight of an information bit's row of F^(n) */
    size_t parity_end; /* one past the last parity bit; 0 if there is none */
    bool transposed;   /* the kernel is [1 1; 0 1] and u is read backwards, which reverses x */

    const polar_packed_kernels *packed;
    const bits_kernels *bits;
    polar_selection information;
    uint32_t *frozen_mask;
    uint32_t *words, *frozen_words; /* the encoder's scratch */
    uint8_t *padded_bits;
} polar_code;

/* Copies the n `roles`, of which at least one must be POLAR_INFORMATION. */
polar_code *polar_code_create(arena *a, size_t n, const uint8_t *roles);

/* Roles for information on the first k of `positions`, such as polar_rank gives, and the rest
 * frozen. Refuses a position that is repeated or not below n. */
uint8_t *polar_roles(arena *a, size_t n, const uint32_t *positions, size_t k);

/* k information bits in, n bits out. `frozen` is NULL for zeros, or n bits indexed by position, of
 * which only the frozen positions count. */
void polar_encode(polar_code *code, const uint8_t *bits, const uint8_t *frozen, uint8_t *codeword);

/* The packed codeword that the frozen values alone give. */
void polar_frozen_codeword(const polar_code *code, const uint8_t *frozen, uint32_t *words);

/* Turns n bytes end for end. */
void polar_reverse(void *values, size_t n);

#endif
