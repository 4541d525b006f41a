/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/header.h"

#include "base/bits.h"
#include "radio/burst/layout.h"

#include <phyfec/constellation.h>

enum { CODED, VERSION, MODULATION, GROUPS, BYTES, SEQUENCE, CODE, FIELDS };
static const unsigned widths[FIELDS] = {1, 3, 3, 17, 16, 16, 16};

void header_pack(const burst_header *header, uint8_t *bits)
{
    const unsigned fields[FIELDS] = {header->coded,  header->version, header->bits_per_symbol / 2,
                                     header->groups, header->bytes,   header->sequence,
                                     header->code};
    for (int i = 0; i < FIELDS; bits += widths[i++])
        bits_write(fields[i], widths[i], bits);
}

bool header_parse(const uint8_t *bits, burst_header *header)
{
    unsigned fields[FIELDS];
    for (int i = 0; i < FIELDS; bits += widths[i++])
        fields[i] = (unsigned)bits_read(bits, widths[i]);
    *header = (burst_header){.version = fields[VERSION],
                             .coded = fields[CODED],
                             .bits_per_symbol = fields[MODULATION] ? 2 * fields[MODULATION] : 1,
                             .groups = fields[GROUPS],
                             .bytes = fields[BYTES],
                             .sequence = fields[SEQUENCE],
                             .code = fields[CODE]};
    if (!phyfec_modulation_name(header->bits_per_symbol))
        return false;
    const unsigned capacity = header->groups * GROUP_DATA * header->bits_per_symbol;
    if (header->coded)
        return header->version == 2 && header->bytes <= capacity;
    return header->version >= 1 && header->version <= FORMATS && 8 * header->bytes < capacity;
}
