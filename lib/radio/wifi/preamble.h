/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds packets by their short training field, and times them by the long one. */
#ifndef PHYFEC_RADIO_WIFI_PREAMBLE_H
#define PHYFEC_RADIO_WIFI_PREAMBLE_H

#include "radio/correlator.h"
#include "radio/wifi/carriers.h"

typedef struct {
    double start;     /* of the first long training symbol, on the strongest path */
    double lead;      /* of the first path, in samples */
    double frequency; /* cycles a sample */
} wifi_arrival;

correlator *wifi_correlator_create(arena *a, const wifi_carriers *carriers);

/* Looks from sample `*next`, and moves that on. False if it needs more samples. */
bool wifi_preamble_find(correlator *c, stretch in, int64_t *next, wifi_arrival *found);

#endif
