/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/crc.h"

#include "base/bits.h"
#include "base/sizes.h"

/* TS 38.212 5.1 and TS 36.212 5.1.1. */
static const struct {
    unsigned length;
    uint32_t polynomial;
} generators[PHYFEC_CRC_COUNT] = {{0, 0},         {6, 0x21},      {8, 0x9b},
                                  {11, 0x621},    {16, 0x1021},   {24, 0x864cfb},
                                  {24, 0x800063}, {24, 0xb2b117}, {32, 0x04c11db7}};

/* Packed words have their first bit lowest, so the register runs mirrored. */
struct crc_table {
    const bits_kernels *bits;
    unsigned length;
    bool fletcher;
    uint32_t mirrored_polynomial;
    uint64_t factors[2];          /* that move each word of a pair on by 128 bits */
    uint32_t after_bytes[8][256]; /* [k][b]: the register after byte b and k zero bytes */
};

unsigned phyfec_crc_length(phyfec_crc crc) { return generators[crc].length; }

uint32_t phyfec_crc_polynomial(phyfec_crc crc) { return generators[crc].polynomial; }

static uint32_t shift_bits(uint32_t mirrored_polynomial, uint32_t state, unsigned count)
{
    while (count--)
        state = state >> 1 ^ (state & 1 ? mirrored_polynomial : 0);
    return state;
}

static uint32_t mirror(uint32_t x, unsigned length)
{
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    x = (x & 0x0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f);
    return length ? __builtin_bswap32(x) >> (32 - length) : 0;
}

uint32_t phyfec_crc_of_bits(phyfec_crc crc, const uint8_t *bits, size_t count)
{
    const unsigned length = phyfec_crc_length(crc);
    const uint32_t polynomial = mirror(phyfec_crc_polynomial(crc), length);
    uint32_t state = 0;
    for (size_t i = 0; i < count; i++)
        state = shift_bits(polynomial, state ^ (bits[i] & 1), 1);
    return mirror(state, length);
}

crc_table *crc_create_custom(arena *a, crc_spec spec)
{
    crc_table *crc = ARENA_NEW(a, crc_table, 1);
    if (!crc)
        return NULL;
    crc->bits = KERNEL_PICK(bits_ops, arena_isa(a));
    crc->length = spec.length;
    crc->fletcher = spec.fletcher;
    crc->mirrored_polynomial = mirror(spec.polynomial, spec.length);
    /* x^191 and x^127, as a product of mirrored words comes out one place up. */
    for (unsigned i = 0; spec.length && i < 2; i++)
        crc->factors[i] =
            (uint64_t)shift_bits(crc->mirrored_polynomial, 1u << (spec.length - 1), 191 - 64 * i)
            << (64 - spec.length);
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t state = byte;
        for (size_t k = 0; k < 8; k++)
            crc->after_bytes[k][byte] = state = shift_bits(crc->mirrored_polynomial, state, 8);
    }
    return crc;
}

crc_table *crc_create(arena *a, phyfec_crc crc) { return crc_create_custom(a, crc_named(crc)); }

unsigned crc_length(const crc_table *crc) { return crc->length; }

/* The register meets only the word's first four bytes, so the others need not wait for it. */
static inline uint32_t shift_word(const crc_table *crc, uint64_t word, uint32_t state)
{
    const uint32_t(*after)[256] = crc->after_bytes;
    const uint32_t first = (uint32_t)word ^ state, last = (uint32_t)(word >> 32);
    return after[0][last >> 24] ^ after[1][last >> 16 & 0xff] ^ after[2][last >> 8 & 0xff] ^
           after[3][last & 0xff] ^ after[7][first & 0xff] ^ after[6][first >> 8 & 0xff] ^
           after[5][first >> 16 & 0xff] ^ after[4][first >> 24];
}

/* The second sum is the upper byte. */
static uint32_t fletcher_update(uint32_t state, const uint8_t *bits, size_t count)
{
    uint32_t first = state & 0xff, second = state >> 8;
    for (size_t i = 0; i < count; i += 8) {
        const size_t part = size_min(8, count - i);
        first = (first + ((uint32_t)bits_read(bits + i, part) << (8 - part))) % 255;
        second = (second + first) % 255;
    }
    return second << 8 | first;
}

uint32_t crc_update(const crc_table *crc, uint32_t state, const uint8_t *bits, size_t count)
{
    if (crc->fletcher)
        return fletcher_update(state, bits, count);
    uint64_t words[32];
    state = mirror(state, crc->length);
    if (crc->bits->fold && count >= 256) {
        words[0] = state;
        crc->bits->fold(bits, count / 128, crc->factors, words);
        state = shift_word(crc, words[1], shift_word(crc, words[0], 0));
        bits += count - count % 128;
        count %= 128;
    }
    while (count) {
        const size_t part = size_min(count, 64 * COUNT_OF(words)), odd = part % 64;
        crc->bits->pack(bits, part, words);
        for (size_t i = 0; i < part / 64; i++)
            state = shift_word(crc, words[i], state);
        /* Leading zeros change nothing, so a short word moves up to the end of a whole one. */
        if (odd)
            state = shift_word(crc, (words[part / 64] ^ state) << (64 - odd), 0) ^
                    (uint32_t)((uint64_t)state >> odd);
        bits += part;
        count -= part;
    }
    return mirror(state, crc->length);
}

void crc_attach(const crc_table *crc, uint8_t *bits, size_t count)
{
    bits_write(crc_update(crc, 0, bits, count), crc->length, bits + count);
}

uint32_t crc_mismatch(const crc_table *crc, const uint8_t *bits, size_t count)
{
    return crc_update(crc, 0, bits, count) ^ (uint32_t)bits_read(bits + count, crc->length);
}
