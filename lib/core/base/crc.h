/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Table-driven CRCs over bits that are one to a byte, 64 bits a step. */
#ifndef PHYFEC_BASE_CRC_H
#define PHYFEC_BASE_CRC_H

#include "base/arena.h"

#include <phyfec/crc.h>

typedef struct crc_table crc_table;

/* Any generator of up to 32 bits, given without its top term; or Fletcher-16 over the bytes, the
 * last padded with zeros, which is not linear. A length of 0 is no check. */
typedef struct {
    unsigned length;
    uint32_t polynomial;
    bool fletcher;
} crc_spec;

static inline crc_spec crc_named(phyfec_crc crc)
{
    return (crc_spec){phyfec_crc_length(crc), phyfec_crc_polynomial(crc), false};
}

/* A table is never written after it is made, so threads may share one. */
crc_table *crc_create_custom(arena *a, crc_spec spec);
crc_table *crc_create(arena *a, phyfec_crc crc);

unsigned crc_length(const crc_table *crc);

/* The register after `count` more bits; it starts at 0. It is 0 again after a word and its CRC.
 * Fletcher's is not, and takes whole bytes in every call but the last. */
uint32_t crc_update(const crc_table *crc, uint32_t state, const uint8_t *bits, size_t count);

/* Writes the CRC of `count` bits straight after them. */
void crc_attach(const crc_table *crc, uint8_t *bits, size_t count);

/* The CRC of `count` bits XOR the one that follows them: 0 if it is right, else the mask on it. */
uint32_t crc_mismatch(const crc_table *crc, const uint8_t *bits, size_t count);

#endif
