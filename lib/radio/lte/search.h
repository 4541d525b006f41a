/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds what may be cells in up to 80 ms of samples. */
#ifndef PHYFEC_RADIO_LTE_SEARCH_H
#define PHYFEC_RADIO_LTE_SEARCH_H

#include "radio/lte/sync.h"

#define LTE_SEARCH_FRAMES 8
#define LTE_CANDIDATES 24
#define LTE_MOST_ERROR 130e-6 /* of a radio's clock, with room to spare */

typedef struct lte_search lte_search;

/* `unit` is that of a true clock. */
lte_search *lte_search_create(arena *a, const lte_sync *sync, double unit);

/* Each writes the candidates, the likeliest first, and returns how many. The first looks at every
 * clock, and `reach` carriers to each side; the second at the frequency and clock of a known cell.
 */
size_t lte_search_widely(lte_search *s, stretch in, double reach, lte_candidate *found);
size_t lte_search_beside(lte_search *s, stretch in, lte_timing known, lte_candidate *found);

#endif
