/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Guard positions from the false detections of an experiment. */
#ifndef PHYFEC_GUARD_OBSERVED_H
#define PHYFEC_GUARD_OBSERVED_H

#include "base/arena.h"

#include <phyfec/design.h>

/* The positions at which one decoded word differed from the one sent. */
typedef struct observed_error {
    const struct observed_error *earlier;
    size_t count;
    uint16_t positions[];
} observed_error;

/* After those given, takes in turn the position that hits most of the errors that are left, until
 * none can be hit. `parity` is 1 for each of the n columns that cannot be guarded. */
const phyfec_design_guard *choose_from_observed(arena *a, const observed_error *latest,
                                                const uint8_t *parity, size_t n,
                                                const phyfec_design_guard *given);

#endif
