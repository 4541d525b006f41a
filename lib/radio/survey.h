/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a stream of samples looks like, for telling a user why nothing was received. */
#ifndef PHYFEC_RADIO_SURVEY_H
#define PHYFEC_RADIO_SURVEY_H

#include "radio/fft.h"

typedef struct survey survey;

typedef struct {
    uint64_t samples;
    bool silent;      /* every one was 0, or not finite */
    bool clipped;     /* many sit at the largest value of their neighbourhood */
    bool energy;      /* the level changes, or the spectrum is not that of noise */
    double frequency; /* of that energy's middle, in cycles a sample */
} survey_report;

survey *survey_create(arena *a);
void survey_take(survey *s, const cfloat *samples, size_t count);
survey_report survey_read(const survey *s);
void survey_restart(survey *s);

#endif
