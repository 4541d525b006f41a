/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/dci.h"

#include "base/sizes.h"

#include <string.h>

#define LEAST_PAYLOAD 12 /* 7.3.1: zeros are appended to a shorter one */
#define CRC_BITS 24

nr_polar_sizes nr_dci_sizes(size_t payload_bits, size_t e)
{
    return nr_polar_size(NR_DOWNLINK, size_max(payload_bits, LEAST_PAYLOAD) + CRC_BITS, e);
}

/* 7.3.2: the CRC is taken as if 24 ones came before the payload. */
static uint32_t crc_of_leading_ones(size_t padded_bits)
{
    uint8_t bits[CRC_BITS + NR_DCI_MAX_PAYLOAD] = {0};
    memset(bits, 1, CRC_BITS);
    return phyfec_crc_of_bits(PHYFEC_CRC_24C, bits, CRC_BITS + padded_bits);
}

polar_block *nr_dci_create(arena *a, size_t payload_bits, size_t e, rnti_kind kind, uint16_t rnti,
                           polar_receiver receiver)
{
    const nr_polar_sizes sizes = nr_dci_sizes(payload_bits, e);
    const size_t padded_bits = sizes.k - CRC_BITS;
    if (e < sizes.k) {
        arena_refuse(a, "e=%zu is less than the %zu bits of payload=%zu%s and its 24-bit CRC", e,
                     sizes.k, payload_bits, padded_bits > payload_bits ? ", padded to 12," : "");
        return NULL;
    }
    const polar_block_spec spec = {.messages = {{payload_bits, crc_named(PHYFEC_CRC_24C), 0}},
                                   .padding_bits = padded_bits - payload_bits,
                                   .crc_offset = crc_of_leading_ones(padded_bits),
                                   .rnti_kind = kind,
                                   .rnti = rnti,
                                   .receiver = receiver};
    return nr_polar_block_create(a, &sizes, 0, spec); /* 7.3.3, 7.3.4 */
}
