/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decodes a data field of any format. A wifi-data code does the same for one length, but takes
 * longer to make than a packet lasts. */
#ifndef PHYFEC_RADIO_WIFI_DECODER_H
#define PHYFEC_RADIO_WIFI_DECODER_H

#include "radio/shelf.h"
#include "wifi/data_field.h"

typedef struct wifi_decoder wifi_decoder;

wifi_decoder *wifi_decoder_create(arena *a, code_shelf *codes);

/* The PSDU's bits, which live until the next call; NULL if memory runs out. `iterations` gets the
 * most that an LDPC word took. */
const uint8_t *wifi_decode(wifi_decoder *d, wifi_format format, const float *llrs, int *iterations);

#endif
