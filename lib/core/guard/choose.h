/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The choice of guard positions from a code's low-weight words. */
#ifndef PHYFEC_GUARD_CHOOSE_H
#define PHYFEC_GUARD_CHOOSE_H

#include "guard/word_set.h"

/* Goes on from the `given->count` positions that are there, as phyfec_design_choose describes.
 * `parity` is 1 for each column that cannot be guarded. */
phyfec_design_guard *choose_positions(arena *a, const word_set *found, const uint8_t *parity,
                                      const phyfec_design_guard *given, size_t least);

#endif
