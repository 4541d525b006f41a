/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "wifi/data_field.h"

#include "base/bits.h"
#include "base/sizes.h"

#include <string.h>

const wifi_rate wifi_legacy_rates[WIFI_RATES] = {{48, 1, 1, 2}, {48, 1, 3, 4}, {48, 2, 1, 2},
                                                 {48, 2, 3, 4}, {48, 4, 1, 2}, {48, 4, 3, 4},
                                                 {48, 6, 2, 3}, {48, 6, 3, 4}};
const wifi_rate wifi_ht_rates[WIFI_RATES] = {{52, 1, 1, 2}, {52, 2, 1, 2}, {52, 2, 3, 4},
                                             {52, 4, 1, 2}, {52, 4, 3, 4}, {52, 6, 2, 3},
                                             {52, 6, 3, 4}, {52, 6, 5, 6}};

wifi_field *wifi_field_create(arena *a, size_t length, bool fcs)
{
    wifi_field *f = ARENA_NEW(a, wifi_field, 1);
    if (!f)
        return NULL;
    f->payload_bits = 8 * length - (fcs ? WIFI_FCS_BITS : 0);
    f->bits = WIFI_SERVICE_BITS + 8 * length;
    f->crc = fcs ? crc_create(a, PHYFEC_CRC_32) : NULL;
    for (size_t i = 0; i < sizeof f->sequence; i++) /* x^7 + x^4 + 1 */
        f->sequence[i] = i < 7 ? 1 : f->sequence[i - 7] ^ f->sequence[i - 4];
    for (size_t i = 0; i < WIFI_SCRAMBLER_PERIOD; i++)
        f->place_of[bits_read(f->sequence + i, 7)] = (uint8_t)i;
    return arena_ok(a) ? f : NULL;
}

void wifi_scramble(const wifi_field *f, size_t place, size_t count, uint8_t *bits)
{
    for (size_t at = 0; at < count; at += WIFI_SCRAMBLER_PERIOD)
        bits_xor(f->sequence + place, size_min(WIFI_SCRAMBLER_PERIOD, count - at), bits + at);
}

void wifi_field_build(const wifi_field *f, const uint8_t *payload, unsigned seed, size_t count,
                      uint8_t *bits)
{
    memset(bits, 0, WIFI_SERVICE_BITS);
    memcpy(bits + WIFI_SERVICE_BITS, payload, f->payload_bits);
    if (f->crc)
        bits_write(wifi_check_sequence(f->crc, payload, f->payload_bits), WIFI_FCS_BITS,
                   bits + f->bits - WIFI_FCS_BITS);
    memset(bits + f->bits, 0, count - f->bits);
    wifi_scramble(f, wifi_seed_place(f, seed), count, bits);
}

int wifi_field_place(const wifi_field *f, const uint8_t *bits)
{
    const uint64_t first = bits_read(bits, 7);
    return first ? f->place_of[first] : -1;
}

bool wifi_field_read(const wifi_field *f, size_t place, uint8_t *bits, uint8_t *payload)
{
    wifi_scramble(f, place, f->bits, bits);
    memcpy(payload, bits + WIFI_SERVICE_BITS, f->payload_bits);
    return !f->crc || wifi_check_sequence(f->crc, payload, f->payload_bits) ==
                          bits_read(bits + f->bits - WIFI_FCS_BITS, WIFI_FCS_BITS);
}
