/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Gold sequence of TS 38.211 5.2.1, which is also that of TS 36.211 7.2. */
#ifndef PHYFEC_BASE_GOLD_H
#define PHYFEC_BASE_GOLD_H

#include <stddef.h>
#include <stdint.h>

/* Its first `count` bits, one to a byte. The registers move 16 steps at a time. */
static inline void gold_sequence(uint32_t c_init, size_t count, uint8_t *bits)
{
    const size_t skipped = 1600;
    uint32_t x1 = 1, x2 = c_init;
    for (size_t i = 0; i < skipped + count; i += 16) {
        for (size_t j = i; j >= skipped && j < i + 16 && j < skipped + count; j++)
            bits[j - skipped] = (x1 ^ x2) >> (j - i) & 1;
        x1 = x1 >> 16 | ((x1 ^ x1 >> 3) & 0xffff) << 15;
        x2 = x2 >> 16 | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & 0xffff) << 15;
    }
}

#endif
