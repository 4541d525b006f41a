/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 5.1.4.2: rate matching for the convolutional code. */
#ifndef PHYFEC_LTE_CONV_RATE_MATCH_H
#define PHYFEC_LTE_CONV_RATE_MATCH_H

#include "base/rate_map.h"

#define LTE_CONV_STREAMS 3
#define LTE_CONV_MAX_SENT 1048576

/* From the 3k bits of a codeword, a step's three outputs together, to the e that are sent. Sent
 * bit i + 3k repeats bit i. */
rate_map *lte_conv_rate_map(arena *a, size_t k, size_t e);

#endif
