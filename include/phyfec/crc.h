/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The 3GPP CRCs and CRC-32. The register starts at zero and is sent most significant bit first. */
#ifndef PHYFEC_CRC_H
#define PHYFEC_CRC_H

#include <phyfec/api.h>

PHYFEC_BEGIN_API

typedef enum {
    PHYFEC_CRC_NONE,
    PHYFEC_CRC_6,
    PHYFEC_CRC_8,
    PHYFEC_CRC_11,
    PHYFEC_CRC_16,
    PHYFEC_CRC_24A,
    PHYFEC_CRC_24B,
    PHYFEC_CRC_24C,
    PHYFEC_CRC_32,
    PHYFEC_CRC_COUNT
} phyfec_crc;

/* Their names in a description, in the same order. */
#define PHYFEC_CRC_NAMES "none|6|8|11|16|24a|24b|24c|32"

unsigned phyfec_crc_length(phyfec_crc crc);

/* The generator polynomial without its top term: 0x1021 for PHYFEC_CRC_16. */
uint32_t phyfec_crc_polynomial(phyfec_crc crc);

/* The CRC of `count` bits, one to a byte. */
uint32_t phyfec_crc_of_bits(phyfec_crc crc, const uint8_t *bits, size_t count);

PHYFEC_END_API
#endif
