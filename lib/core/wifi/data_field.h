/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.5 and 19.3.11: a packet's data field at 20 MHz with one stream, before coding.
 */
#ifndef PHYFEC_WIFI_DATA_FIELD_H
#define PHYFEC_WIFI_DATA_FIELD_H

#include "base/crc.h"

#define WIFI_SERVICE_BITS 16
#define WIFI_FCS_BITS 32
#define WIFI_SCRAMBLER_PERIOD 127
#define WIFI_RATES 8

typedef struct {
    unsigned carriers, bits_per_carrier;
    unsigned numerator, denominator; /* of the code rate */
} wifi_rate;

/* 802.11a/g from 6 to 54 Mbit/s, and 802.11n by MCS. */
extern const wifi_rate wifi_legacy_rates[WIFI_RATES], wifi_ht_rates[WIFI_RATES];

/* What a packet's header says of its data field. */
typedef struct {
    size_t length;
    bool ht, ldpc;  /* 802.11n, and its LDPC */
    unsigned index; /* in one of those tables */
} wifi_format;

static inline wifi_rate wifi_rate_of(wifi_format f)
{
    return (f.ht ? wifi_ht_rates : wifi_legacy_rates)[f.index];
}

/* NCBPS and NDBPS. */
static inline size_t wifi_coded_per_symbol(wifi_rate r)
{
    return (size_t)r.carriers * r.bits_per_carrier;
}
static inline size_t wifi_data_per_symbol(wifi_rate r)
{
    return wifi_coded_per_symbol(r) * r.numerator / r.denominator;
}

typedef struct {
    size_t payload_bits, bits; /* the latter with SERVICE and the FCS: Npld */
    const crc_table *crc;      /* NULL without an FCS */
    uint8_t sequence[2 * WIFI_SCRAMBLER_PERIOD];
    uint8_t place_of[WIFI_SCRAMBLER_PERIOD + 1]; /* in it, of each 7 bits, the first the highest */
} wifi_field;

/* 9.2.4.8, and the CRCs of HT-SIG and of delimiters: the register starts with ones, and goes out
 * inverted. */
static inline uint32_t wifi_check_sequence(const crc_table *crc, const uint8_t *bits, size_t count)
{
    const uint32_t ones = UINT32_MAX >> (32 - crc_length(crc));
    return crc_update(crc, ones, bits, count) ^ ones;
}

wifi_field *wifi_field_create(arena *a, size_t length, bool fcs);

/* Where the sequence stands for a seed from 1 to 127. */
static inline size_t wifi_seed_place(const wifi_field *f, unsigned seed)
{
    return (f->place_of[seed] + 7U) % WIFI_SCRAMBLER_PERIOD;
}

void wifi_scramble(const wifi_field *f, size_t place, size_t count, uint8_t *bits);

/* Writes the field, then zeros up to `count` bits, and scrambles them all. */
void wifi_field_build(const wifi_field *f, const uint8_t *payload, unsigned seed, size_t count,
                      uint8_t *bits);

/* The sequence's place as a decoded field's first bits give it; -1 if they are all 0. */
int wifi_field_place(const wifi_field *f, const uint8_t *bits);

/* Descrambles in place, and writes the payload. False if the FCS is wrong. */
bool wifi_field_read(const wifi_field *f, size_t place, uint8_t *bits, uint8_t *payload);

#endif
