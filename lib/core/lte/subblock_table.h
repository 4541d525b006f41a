/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 table 5.1.4-2: output column j of the sub-block interleaver is input column P(j). */
#ifndef PHYFEC_LTE_SUBBLOCK_TABLE_H
#define PHYFEC_LTE_SUBBLOCK_TABLE_H

#include <stdint.h>

#define LTE_SUBBLOCK_COLUMNS 32

static const uint8_t lte_subblock_permutation[LTE_SUBBLOCK_COLUMNS] = {
    1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
    0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30};

#endif
