/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 17.3.5.6 and 17.3.5.7: the convolutional code, its puncturing and the interleaver. */
#ifndef PHYFEC_WIFI_BCC_H
#define PHYFEC_WIFI_BCC_H

#include "base/sizes.h"
#include "wifi/data_field.h"

#include <phyfec/soft.h>

#define WIFI_TAIL_BITS 6

typedef struct wifi_bcc wifi_bcc;

/* It serves a field of any number of `bits`, which a tail follows. */
wifi_bcc *wifi_bcc_create(arena *a, wifi_rate rate);

static inline size_t wifi_bcc_symbols(wifi_rate rate, size_t bits)
{
    return ceil_div(bits + WIFI_TAIL_BITS, wifi_data_per_symbol(rate));
}

/* Takes whole symbols of bits, and sets the tail among them to zero. */
void wifi_bcc_encode(wifi_bcc *b, size_t bits, uint8_t *field, uint8_t *coded);

/* The words of memory that decoding needs, at any rate. */
static inline size_t wifi_bcc_room(size_t bits) { return bits + bits / 4 + 128; }

/* Writes the field and its tail, and returns how many of the values were known. */
size_t wifi_bcc_decode(wifi_bcc *b, size_t bits, phyfec_soft soft, uint64_t *room, uint8_t *field);

#endif
