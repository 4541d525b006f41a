/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A burst's header, before it is coded. */
#ifndef PHYFEC_RADIO_BURST_HEADER_H
#define PHYFEC_RADIO_BURST_HEADER_H

#include <phyfec/api.h>

#define HEADER_BITS 72
#define MAX_DATA_GROUPS 131071

typedef struct {
    unsigned version; /* of the format: 1 or 2 */
    bool coded;       /* it carries control bits and the caller's own coded bits, not a message */
    unsigned bits_per_symbol;
    unsigned groups;   /* of data, up to MAX_DATA_GROUPS */
    unsigned bytes;    /* of the message; if `coded`, the bits that fill the last group */
    unsigned sequence; /* 16 bits */
    unsigned code;     /* the code's fingerprint, 16 bits */
} burst_header;

/* To and from HEADER_BITS bits, one to a byte. Parsing refuses an unknown version, an unknown
 * modulation, and a message that its groups could not hold even uncoded. */
void header_pack(const burst_header *header, uint8_t *bits);
bool header_parse(const uint8_t *bits, burst_header *header);

#endif
