/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a control message for system information grants: TS 36.212 5.3.3.1, TS 36.213 7.1.6 and
 * 7.1.7, and TS 36.211 6.2.3. */
#ifndef PHYFEC_RADIO_LTE_GRANT_H
#define PHYFEC_RADIO_LTE_GRANT_H

#include "radio/lte/cell.h"

#define LTE_MOST_DCI_BITS 32
#define LTE_MOST_SI_BITS 2216

typedef enum { LTE_FORMAT_1A, LTE_FORMAT_1C, LTE_FORMATS } lte_format;

typedef struct {
    size_t tbs;
    int rv;                /* -1 in format 1C, where it follows from the time */
    unsigned first, count; /* of the virtual blocks */
    bool distributed;
    bool used[2][LTE_MOST_BLOCKS]; /* in each slot */
} lte_grant;

size_t lte_dci_bits(const lte_cell *cell, lte_format format);

/* False if no cell would send it. */
bool lte_grant_read(const lte_cell *cell, lte_format format, const uint8_t *bits, lte_grant *grant);

#endif
