/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.4 and 19.3.9.4.3: SIGNAL and HT-SIG. */
#ifndef PHYFEC_RADIO_WIFI_HEADER_H
#define PHYFEC_RADIO_WIFI_HEADER_H

#include "base/bits.h"
#include "wifi/bcc.h"

#define WIFI_HEADER_VALUES 48 /* of one symbol; HT-SIG has two */

typedef struct {
    wifi_format format;
    bool short_gi, aggregate;
} wifi_header;

typedef struct {
    wifi_bcc *code;
    const crc_table *crc; /* of 8 bits */
} wifi_headers;

wifi_headers *wifi_headers_create(arena *a);

size_t wifi_data_symbols(wifi_format format);

/* Writes SIGNAL's coded bits, and after them HT-SIG's if it has one. */
void wifi_header_encode(const wifi_headers *h, const wifi_header *header, uint8_t *coded);

/* Each returns NULL, or the verdict on a packet that cannot be read. */
const char *wifi_signal_decode(const wifi_headers *h, const float *soft, wifi_header *header);
const char *wifi_ht_signal_decode(const wifi_headers *h, const float *soft, wifi_header *header);

/* Numbers go lowest bit first. */
static inline uint32_t wifi_number(const uint8_t *bits, unsigned count)
{
    return bits_reverse((uint32_t)bits_read(bits, count), count);
}

static inline void wifi_write_number(size_t value, unsigned count, uint8_t *bits)
{
    bits_write(bits_reverse((uint32_t)value, count), count, bits);
}

#endif
