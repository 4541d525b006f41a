/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bits, one to a byte. */
#ifndef PHYFEC_BASE_BITS_H
#define PHYFEC_BASE_BITS_H

#include "base/error.h"
#include "simd/dispatch.h"

/* Packed words hold bit i of the sequence in bit i % 64 of word i / 64. None of these touches a
 * byte past `count`. */
typedef struct {
    bool (*all_binary)(const uint8_t *bits, size_t count);
    void (*pack)(const uint8_t *bits, size_t count, uint64_t *words); /* pads with zeros */
    void (*unpack)(const uint64_t *words, size_t count, uint8_t *bits);
    /* NULL on a set where tables are faster. Packs pairs of words, the first word XOR sum[0], and
     * folds them into the one pair `sum` that has the same CRC. crc.c has the factors. */
    void (*fold)(const uint8_t *bits, size_t pairs, const uint64_t factors[2], uint64_t sum[2]);
} bits_kernels;

KERNEL_DECLARE(bits_kernels, bits_ops);

/* Refuses, in the name of `subject`, the first byte that is not 0 or 1. */
phyfec_status bits_check(phyfec_isa isa, const char *subject, const uint8_t *bits, size_t count,
                         phyfec_error *error);

static inline void bits_xor(const uint8_t *restrict pattern, size_t count, uint8_t *restrict bits)
{
    for (size_t i = 0; i < count; i++)
        bits[i] ^= pattern[i];
}

/* A number of up to 64 bits, most significant first. */
static inline void bits_write(uint64_t value, size_t count, uint8_t *bits)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = value >> (count - 1 - i) & 1;
}

static inline uint64_t bits_read(const uint8_t *bits, size_t count)
{
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 1 | bits[i];
    return value;
}

/* Reads a field of up to 32 bits, and moves past it. */
static inline uint32_t bits_take(const uint8_t **bits, size_t count)
{
    *bits += count;
    return (uint32_t)bits_read(*bits - count, count);
}

/* The low `count` bits of `value` in the opposite order. */
static inline uint32_t bits_reverse(uint32_t value, unsigned count)
{
    uint32_t reversed = 0;
    for (unsigned i = 0; i < count; i++)
        reversed = reversed << 1 | (value >> i & 1);
    return reversed;
}

#endif
