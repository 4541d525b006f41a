/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A Wi-Fi packet's LDPC codewords. Each is a shortened wifi-ldpc frame, punctured or repeated. */
#ifndef PHYFEC_FAMILIES_SHARED_WIFI_WORDS_H
#define PHYFEC_FAMILIES_SHARED_WIFI_WORDS_H

#include "code/family.h"
#include "wifi/ldpc_plan.h"

typedef struct wifi_words wifi_words;

/* `keys` gives guard, margin and iterations. It fills in the code's sizes, segments and figures. */
wifi_words *wifi_words_create(arena *a, const key_values *keys, wifi_rate rate,
                              const wifi_field *field, phyfec_code_info *info);

void wifi_words_encode(wifi_words *w, const uint8_t *bits, uint8_t *coded);

/* Writes the field, and the result as far as the words decide it. Returns the scrambler's place, or
 * -1 if that is in doubt; good words after the first are then ambiguous. */
int wifi_words_decode(wifi_words *w, phyfec_soft soft, uint8_t *bits, phyfec_result *result);

#endif
