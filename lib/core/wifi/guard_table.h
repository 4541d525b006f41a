/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The low-weight words and guard positions of the twelve Wi-Fi codes. */
#ifndef PHYFEC_WIFI_GUARD_TABLE_H
#define PHYFEC_WIFI_GUARD_TABLE_H

#include "guard/design.h"
#include "wifi/ldpc_table.h"

extern const guard_design wifi_guard_designs[WIFI_LDPC_LENGTHS][WIFI_LDPC_RATES];

#endif
