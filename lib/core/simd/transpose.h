/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Transposing bytes within each 16 of a vector. */
#ifndef PHYFEC_SIMD_TRANSPOSE_H
#define PHYFEC_SIMD_TRANSPOSE_H

#include "simd/simd.h"

#define TILE 16

/* Takes 2, 4, 8 or 16 rows. Byte i of row r goes to place i x count + r, counted along the rows. */
SIMD_INLINE void transpose_tiles(vi8 *rows, size_t count)
{
    vi8 zipped[TILE];
    UNROLL
    for (int round = 0; round < __builtin_ctzl(count); round++) {
        UNROLL
        for (size_t i = 0; i < count / 2; i++) {
            zipped[2 * i] = vi8_zip_low(rows[i], rows[i + count / 2]);
            zipped[2 * i + 1] = vi8_zip_high(rows[i], rows[i + count / 2]);
        }
        UNROLL
        for (size_t i = 0; i < count; i++)
            rows[i] = zipped[i];
    }
}

#endif
