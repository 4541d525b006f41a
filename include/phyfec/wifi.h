/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Wi-Fi packets as samples at 20 Msample/s: 802.11a/g, and 802.11n's mixed format at 20 MHz with
 * one stream. phyfec/listen.h receives them.
 *
 * An object serves one thread at a time, and allocates for a length that it has not sent of late.
 */
#ifndef PHYFEC_WIFI_H
#define PHYFEC_WIFI_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

#define PHYFEC_WIFI_AMPLITUDE 0.25 /* root mean square */

/* Both need 802.11n. */
enum {
    PHYFEC_WIFI_SHORT_GI = 1,
    PHYFEC_WIFI_AGGREGATE = 2 /* marks a payload that holds its delimiters; it needs fcs=0 */
};

typedef struct phyfec_wifi_transmitter phyfec_wifi_transmitter;

/* `code` is a wifi-data description, whose `length` each payload replaces. NULL on failure. */
phyfec_wifi_transmitter *phyfec_wifi_transmitter_create(const char *code, unsigned options,
                                                        phyfec_error *error);

/* One packet, as `*count` samples of two floats each, which live until the next call. NULL on
 * failure. */
const float *phyfec_wifi_transmitter_send(phyfec_wifi_transmitter *transmitter,
                                          const uint8_t *payload, size_t bytes, size_t *count,
                                          phyfec_error *error);

void phyfec_wifi_transmitter_destroy(phyfec_wifi_transmitter *transmitter);

PHYFEC_END_API
#endif
