/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PHYFEC_FAMILIES_WIFI_DATA_H
#define PHYFEC_FAMILIES_WIFI_DATA_H

#include "wifi/data_field.h"

#include <phyfec/code.h>

/* NULL for a code of another family. */
const wifi_format *wifi_data_format(phyfec_code *code);

#endif
