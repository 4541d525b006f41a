/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Work on whole words of a polar code, packed: position i is bit i % 32 of word i / 32, and zeros
 * pad a short word to one vector. Every buffer here is an arena's, with its slack. */
#ifndef PHYFEC_POLAR_PACKED_H
#define PHYFEC_POLAR_PACKED_H

#include "base/bits.h"
#include "base/sizes.h"

#define POLAR_MOVES 5

static inline size_t polar_words(size_t n) { return size_max(n / 32, 8); }

/* The earlier position of each of a word's butterflies of span 2^step. */
static inline uint32_t polar_lower_bits(int step)
{
    static const uint32_t bits[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
    return bits[step];
}

static inline void polar_add_words(uint32_t *restrict sum, const uint32_t *restrict term, size_t n)
{
    for (size_t i = 0; i < polar_words(n); i++)
        sum[i] ^= term[i];
}

/* A set of positions, with the shifts that close up its bits within each word. */
typedef struct {
    uint32_t *mask;
    uint32_t *moves[POLAR_MOVES]; /* the bits that step s moves down by 2^s */
    uint32_t *before;             /* how many chosen positions precede each word */
} polar_selection;

typedef struct {
    uint32_t nonzero, magnitude;
} polar_census;

typedef struct {
    /* Multiplies by F^(n), which is its own inverse. `in` may be `out`. */
    void (*transform)(const uint32_t *in, size_t n, uint32_t *out);

    /* Between the chosen positions and bits that are one to a byte. gather spoils `words`. */
    void (*scatter)(const polar_selection *chosen, const uint8_t *bits, size_t n, uint32_t *words);
    void (*gather)(const polar_selection *chosen, uint32_t *words, size_t n, uint8_t *bits);

    /* Both take `soft` padded with zeros to 64 values. */
    polar_census (*survey)(const int8_t *soft, size_t n);
    uint32_t (*magnitude_against)(const int8_t *soft, const uint32_t *codeword, size_t n);

    /* Marks the positions of u that successive cancellation cannot tell, even with all earlier
     * ones right, because of the zeros in `soft`. */
    void (*find_blind)(const int8_t *soft, size_t n, uint32_t *blind);

    /* Turns into the decoders' LLRs, negative for 1, with the codeword `known` taken off. */
    void (*to_llrs)(const int8_t *soft, const uint32_t *known, size_t n, int8_t *llrs);
} polar_packed_kernels;

KERNEL_DECLARE(polar_packed_kernels, polar_packed);

#endif
