/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decision feedback, as a predictor of the linear equaliser's error.
 *
 * Where two paths are about as strong, the channel has a null, and a linear equaliser loses 10 dB
 * and more. Its error is then nearly a tone, so the errors of past decisions foretell the next. */
#ifndef PHYFEC_RADIO_BURST_FEEDBACK_H
#define PHYFEC_RADIO_BURST_FEEDBACK_H

#include "radio/burst/recovery.h"

typedef struct {
    cfloat weights[PREDICTOR]; /* conjugated, the oldest error's first */
    double linear, left;       /* the mean square error before and after, of a unit symbol */
} predictor;

/* From the errors' autocorrelation, for lags up to PREDICTOR. */
void predictor_design(predictor *p, const cfloat *correlation);

/* Whether decisions in that group would be right often enough to help. */
bool feedback_is_safe(const predictor *p, const recovery *r, size_t group);

/* Writes `count` of r->symbols, from `first` on, and decisions on them to `sent`, both at `gain`.
 * `linear` is the equaliser's output for them; it and `sent` have PREDICTOR earlier values.
 * Returns the decisions' variance. */
double feedback_run(const predictor *p, recovery *r, size_t first, size_t count,
                    const cfloat *linear, cfloat gain, cfloat *sent);

#endif
