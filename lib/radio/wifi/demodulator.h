/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A packet's symbols in turn, with its carrier and its clock followed by the pilots. */
#ifndef PHYFEC_RADIO_WIFI_DEMODULATOR_H
#define PHYFEC_RADIO_WIFI_DEMODULATOR_H

#include "radio/kalman.h"
#include "radio/wifi/preamble.h"
#include "radio/wifi/smoother.h"

typedef struct {
    const wifi_carriers *carriers;
    const ofdm *ofdm;
    const wifi_smoother *smoothers[2];

    double end, lead; /* of the last symbol; of the first path */
    double drift;     /* samples that each symbol comes late */
    double phase;     /* at `end`, in cycles */
    double frequency;
    kalman carrier, clock; /* by symbols */
    size_t number;         /* of the next symbol */
    bool ht;

    cfloat channel[WIFI_CARRIERS], inverses[WIFI_MOST_DATA];
    float precisions[2 * WIFI_MOST_DATA];
    double signal, noise; /* on a carrier */
    double held;          /* how much of the pilots is still there, from 1 down */
} wifi_demodulator;

bool wifi_demodulator_prepare(arena *a, const wifi_carriers *carriers, wifi_demodulator *d);

/* Reads the long training field. */
void wifi_demodulator_start(wifi_demodulator *d, stretch in, wifi_arrival arrival);

/* Reads 802.11n's two training symbols. */
void wifi_demodulator_retrain(wifi_demodulator *d, stretch in);

/* Whether so many more samples are there, with room for the clock's drift. */
static inline bool wifi_demodulator_has(const wifi_demodulator *d, stretch in, size_t samples)
{
    return d->end + (double)samples <= (double)in.to + 1;
}

/* Gives the next symbol's data carriers at the constellation's scale. */
void wifi_demodulate(wifi_demodulator *d, stretch in, size_t guard, cfloat *points);

/* Their LLRs. BPSK reads only every other float, so it can be pointed at either axis. */
void wifi_demap(const wifi_demodulator *d, unsigned bits, const float *points, float *soft);

#endif
