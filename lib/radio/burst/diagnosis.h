/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Why no message has arrived: the first stage of the receiver that nothing got past. */
#ifndef PHYFEC_RADIO_BURST_DIAGNOSIS_H
#define PHYFEC_RADIO_BURST_DIAGNOSIS_H

#include "radio/survey.h"

#include <phyfec/burst.h>

/* Zero is empty. */
typedef struct {
    size_t good, failed, unknown, headless;
    double failed_snr_db, headless_snr_db, frequency; /* sums */
} burst_tally;

void tally_add(burst_tally *tally, const phyfec_burst *burst);

void diagnose(const burst_tally *tally, survey_report air, unsigned samples_per_symbol, char *text,
              size_t size);

#endif
