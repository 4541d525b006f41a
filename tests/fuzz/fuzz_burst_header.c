/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A header that parses must pack to the same bits, and describe a burst within the limits. */
#include "radio/burst/header.h"
#include "radio/burst/layout.h"

#include <phyfec/burst.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t bits[HEADER_BITS] = {0}, again[HEADER_BITS];
    for (size_t i = 0; i < HEADER_BITS && i / 8 < size; i++)
        bits[i] = data[i / 8] >> (7 - i % 8) & 1;
    burst_header header;
    if (!header_parse(bits, &header))
        return 0;
    header_pack(&header, again);
    if (memcmp(bits, again, HEADER_BITS) != 0 || !phyfec_modulation_name(header.bits_per_symbol) ||
        header.groups > MAX_DATA_GROUPS || header.bytes > PHYFEC_BURST_MAX_BYTES ||
        (header.coded ? 1 : 8) * header.bytes > layout_capacity(&header))
        abort();
    return 0;
}
