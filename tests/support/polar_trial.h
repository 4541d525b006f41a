/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fast polar decoder and the plain one, side by side on the same noise. */
#ifndef PHYFEC_TESTS_POLAR_TRIAL_H
#define PHYFEC_TESTS_POLAR_TRIAL_H

#include <phyfec/crc.h>

typedef struct {
    size_t n, payload_bits;
    phyfec_crc crc;
    unsigned list;
    double esn0_db;
    size_t frames;
    bool exact;  /* as for reference_decode */
    bool fading; /* true LLRs of Rayleigh fading, whose magnitudes spread widely */
} polar_trial;

/* Block errors. */
typedef struct {
    size_t plain, fast, fast_helped; /* the last with 0.05 dB less noise */
} polar_trial_errors;

polar_trial_errors polar_trial_run(const polar_trial *trial);

#endif
