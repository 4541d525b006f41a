/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <phyfec/api.h>

const char *phyfec_version(void) { return PHYFEC_VERSION; }
