/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The twelve LDPC codes of IEEE 802.11n. */
#ifndef PHYFEC_WIFI_LDPC_TABLE_H
#define PHYFEC_WIFI_LDPC_TABLE_H

#include "ldpc/qc_matrix.h"

#define WIFI_LDPC_LENGTHS 3 /* 648, 1296, 1944 */
#define WIFI_LDPC_RATES 4   /* 1/2, 2/3, 3/4, 5/6 */

extern const qc_matrix wifi_ldpc_matrices[WIFI_LDPC_LENGTHS][WIFI_LDPC_RATES];

#endif
