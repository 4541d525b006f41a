/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.5.6 and 17.3.5.7: the convolutional code, its puncturing and the interleaver. */
#ifndef PHYFEC_WIFI_BCC_H
#define PHYFEC_WIFI_BCC_H

#include "wifi/data_field.h"

#include <phyfec/soft.h>

typedef struct wifi_bcc wifi_bcc;

/* For a field of `bits`, which a tail follows. */
wifi_bcc *wifi_bcc_create(arena *a, wifi_rate rate, size_t bits);

size_t wifi_bcc_symbols(const wifi_bcc *b);

/* Takes whole symbols of bits, and sets the tail among them to zero. */
void wifi_bcc_encode(wifi_bcc *b, uint8_t *bits, uint8_t *coded);

/* Writes the field and its tail, and returns how many of the values were known. */
size_t wifi_bcc_decode(wifi_bcc *b, phyfec_soft soft, uint8_t *bits);

#endif
