/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a listener and the receiver for one standard give each other. */
#ifndef PHYFEC_RADIO_STANDARD_H
#define PHYFEC_RADIO_STANDARD_H

#include "radio/report.h"
#include "radio/shelf.h"
#include "radio/stream.h"

typedef struct {
    double sample_rate, frequency; /* the radio's, in Hz; the latter is 0 if unknown */
    sample_stream *stream;         /* which the receiver makes */
    code_shelf *codes;
    const char *near_miss; /* set by the receiver when it all but heard something */

    phyfec_air_handler *handler;
    void *user;
    int64_t earlier; /* samples of the streams that have ended */
    bool accepted, lowest_first;
    uint8_t bytes[65536];
} listening;

/* `start` is a place in the stream. */
void listening_deliver(listening *l, report *r, double start);

typedef struct {
    const char *name;
    double least_rate;
    const char *needs;  /* why no lower rate will do */
    const char *absent; /* what to say of energy in which nothing was found */

    bool lowest_first; /* of a byte's bits */

    void *(*create)(arena *a, listening *l);

    /* Works through the stream as far as it can; if it has `ended`, to the last sample. */
    void (*advance)(void *state, bool ended);
} air_standard;

extern const air_standard lte_standard, nr_standard, wifi_standard;

#endif
