/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The key `crc`. */
#ifndef PHYFEC_KEYS_CRC_KEY_H
#define PHYFEC_KEYS_CRC_KEY_H

#include "base/crc.h"
#include "keys/keys.h"

/* The start of its entry in a table of keys. */
#define KEY_CRC "crc", "CRC", PHYFEC_KEY_TEXT, .choices = PHYFEC_CRC_NAMES "|fletcher16"
#define CRC_HELP "A name, or a generator polynomial with its top term, such as 0x1053. "

/* A lone entry stands for all. After a refusal, the length is 0. */
crc_spec keys_crc(arena *a, const key_values *keys, size_t index);

#endif
