/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a search has found out about a code: its low-weight words, and where to guard them. */
#ifndef PHYFEC_GUARD_DESIGN_H
#define PHYFEC_GUARD_DESIGN_H

#include "ldpc/matrix.h"

#define DESIGN_MAX_WORD 255 /* ones in a word that is worth keeping */

typedef struct {
    size_t z;              /* each word stands for all its turns within runs of z bits */
    size_t word_count;     /* lightest first */
    const uint16_t *words; /* for each, its number of ones and then their positions */
    size_t position_count, cover;
    const uint16_t *positions; /* best first; the first `cover` hit every word of least weight */
} guard_design;

/* Reads the file that `phyfec design` writes, and refuses one that was made for another matrix.
 * `parity` is 1 for each column that cannot be guarded. */
const guard_design *design_read(arena *a, const char *path, const ldpc_matrix *h,
                                const uint8_t *parity);

#endif
