/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.3, 17.3.5.8 to 17.3.5.10, 19.3.9.4 and 19.3.11.10: what each carrier holds. */
#ifndef PHYFEC_RADIO_WIFI_CARRIERS_H
#define PHYFEC_RADIO_WIFI_CARRIERS_H

#include "mapping/constellation.h"
#include "radio/complex.h"
#include "wifi/data_field.h"

#define WIFI_SAMPLE_RATE 20e6
#define WIFI_SIZE 64
#define WIFI_GUARD 16
#define WIFI_SYMBOL (WIFI_SIZE + WIFI_GUARD)
#define WIFI_CARRIERS 57 /* from -28 to 28 */
#define WIFI_MOST_DATA 52
#define WIFI_PILOTS 4
#define WIFI_LONG_AT 192 /* samples from a packet's start to its first long training symbol */

static const uint8_t wifi_pilot_places[WIFI_PILOTS] = {7, 21, 35, 49};

/* Those with an index are 802.11a/g's, then 802.11n's. */
typedef struct {
    cfloat short_training[WIFI_CARRIERS], long_training[2][WIFI_CARRIERS];
    uint8_t data_places[2][WIFI_MOST_DATA];
    float polarity[WIFI_SCRAMBLER_PERIOD];
    const phyfec_constellation *constellations[4]; /* by half the bits of a carrier */
} wifi_carriers;

wifi_carriers *wifi_carriers_create(arena *a);

/* In symbol `number`, counted from SIGNAL without the training. `ht` is for 802.11n's data. */
static inline float wifi_pilot(const wifi_carriers *c, bool ht, size_t number, size_t pilot)
{
    const float polarity = c->polarity[number % WIFI_SCRAMBLER_PERIOD];
    return (pilot + (ht ? number - 3 : 0)) % WIFI_PILOTS == 3 ? -polarity : polarity;
}

#endif
