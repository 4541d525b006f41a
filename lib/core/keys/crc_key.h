/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The key `crc`. */
#ifndef PHYFEC_KEYS_CRC_KEY_H
#define PHYFEC_KEYS_CRC_KEY_H

#include "base/crc.h"
#include "keys/keys.h"

/* A lone entry stands for all. */
static inline crc_spec keys_crc(const key_values *keys, size_t index)
{
    return crc_named((phyfec_crc)keys_choice_at(keys, "crc", keys_entry(keys, "crc", index)));
}

#endif
