/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/carriers.h"

#include "radio/sequence.h"

#include <string.h>

static float sign_of(char mark) { return mark == '+' ? 1.0F : mark == '-' ? -1.0F : 0.0F; }

wifi_carriers *wifi_carriers_create(arena *a)
{
    static const char long_signs[] = "++++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++--";
    static const char short_signs[] = "0+-+--+0--++++0"; /* of every fourth */
    wifi_carriers *c = ARENA_NEW(a, wifi_carriers, 1);
    if (!c)
        return NULL;
    size_t counts[2] = {0, 0};
    for (int k = 0; k < WIFI_CARRIERS; k++) {
        const float part = k % 4 ? 0 : sqrtf(13.0F / 6) * sign_of(short_signs[k / 4]);
        c->short_training[k] = cf(part, part);
        for (int ht = 0; ht < 2; ht++) {
            c->long_training[ht][k] =
                ht || (k >= 2 && k < WIFI_CARRIERS - 2) ? sign_of(long_signs[k]) : 0;
            if (c->long_training[ht][k] != 0 && !memchr(wifi_pilot_places, k, WIFI_PILOTS))
                c->data_places[ht][counts[ht]++] = (uint8_t)k;
        }
    }
    m_sequence(7, 0x09, 0x70, c->polarity);
    for (unsigned i = 0; i < 4; i++)
        c->constellations[i] = constellation_create(a, i ? 2 * i : 1);
    return arena_ok(a) ? c : NULL;
}
