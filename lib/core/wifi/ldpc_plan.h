/* SPDX-License-Identifier: GPL-3.0-or-later */
/* IEEE 802.11 19.3.11.7.5: how a packet is spread over LDPC codewords. */
#ifndef PHYFEC_WIFI_LDPC_PLAN_H
#define PHYFEC_WIFI_LDPC_PLAN_H

#include "wifi/data_field.h"

typedef struct {
    size_t symbols, words;
    size_t n, k;                           /* of a word */
    size_t shortened, punctured, repeated; /* in all */
} wifi_ldpc_plan;

/* For a field of Npld `bits`. */
wifi_ldpc_plan wifi_ldpc_plan_for(wifi_rate rate, size_t bits);

/* One word's part of any of those three: the first words take one more. */
static inline size_t wifi_ldpc_share(const wifi_ldpc_plan *plan, size_t total, size_t word)
{
    return (total + plan->words - 1 - word) / plan->words;
}

static inline size_t wifi_ldpc_data_bits(const wifi_ldpc_plan *plan, size_t word)
{
    return plan->k - wifi_ldpc_share(plan, plan->shortened, word);
}

/* Its data, then its parity, cut short or begun again. */
static inline size_t wifi_ldpc_sent_bits(const wifi_ldpc_plan *plan, size_t word)
{
    return wifi_ldpc_data_bits(plan, word) + plan->n - plan->k +
           wifi_ldpc_share(plan, plan->repeated, word) -
           wifi_ldpc_share(plan, plan->punctured, word);
}

#endif
