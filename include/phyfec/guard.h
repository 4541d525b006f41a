/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The false-detection guard on its own, around someone else's LDPC encoder and decoder. It is made
 * from a `wifi-ldpc`, `nr-ldpc` or `ldpc` description with guard keys. Bits are one to a byte, of
 * which the lowest counts, and blocks lie end to end. An object serves one thread at a time. */
#ifndef PHYFEC_GUARD_H
#define PHYFEC_GUARD_H

#include <phyfec/error.h>
#include <phyfec/result.h>

PHYFEC_BEGIN_API

typedef struct phyfec_guard phyfec_guard;

/* What a decoder hands over. Shortened and punctured bits are in their places in both. */
typedef enum {
    PHYFEC_GUARD_CODEWORD,   /* all n bits, whose parity is then checked as well */
    PHYFEC_GUARD_INFORMATION /* the k information bits alone */
} phyfec_guard_input;

typedef struct {
    size_t payload_bits, information_bits, codeword_bits;
    bool has_ids;
} phyfec_guard_info;

/* NULL on failure. */
phyfec_guard *phyfec_guard_create(const char *description, phyfec_error *error);

const phyfec_guard_info *phyfec_guard_describe(const phyfec_guard *guard);

/* Payloads in, information words out. The blocks are numbered from `first_id`. */
void phyfec_guard_insert(phyfec_guard *guard, const uint8_t *payload, size_t blocks,
                         uint64_t first_id, uint8_t *information);

/* Decoded words in; payloads, verdicts and block IDs out. `first_id` counts the blocks received:
 * IDs are checked against their neighbours, in this call and the one before, unless the key `ids`
 * says otherwise. Without soft values, a dead channel's all-zero word cannot be told from a real
 * one. */
void phyfec_guard_check(phyfec_guard *guard, phyfec_guard_input input, const uint8_t *words,
                        size_t blocks, uint64_t first_id, uint8_t *payload, phyfec_result *results);

/* As phyfec_code_hold. */
bool phyfec_guard_hold(phyfec_guard *guard, phyfec_result *last);

void phyfec_guard_destroy(phyfec_guard *guard);

PHYFEC_END_API
#endif
