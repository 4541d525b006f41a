/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The polar engine on its own, for codes with information positions, frozen values or a check of
 * your choosing: x = u F^(n) with F = [1 0; 1 1], without bit reversal. For a CRC, segments or
 * threads, use the `polar` family of phyfec/code.h. An object serves one thread at a time. */
#ifndef PHYFEC_POLAR_H
#define PHYFEC_POLAR_H

#include <phyfec/error.h>
#include <phyfec/result.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

typedef enum { PHYFEC_POLAR_NR, PHYFEC_POLAR_GA, PHYFEC_POLAR_BEC } phyfec_polar_construction;

/* Writes all n positions to `order`, the most reliable first. `design` is Es/N0 in dB for GA and an
 * erasure probability for BEC; NR, which goes up to n = 1024, ignores it. */
phyfec_status phyfec_polar_rank(size_t n, phyfec_polar_construction construction, double design,
                                uint32_t *order, phyfec_error *error);

/* Picks the word out of the list. `passes` sees a candidate's k information bits, and may be asked
 * about others after one has passed. It should pass one random word in 2^bits. */
typedef struct {
    bool (*passes)(void *user, const uint8_t *information);
    void *user;
    unsigned bits;
} phyfec_polar_check;

typedef struct phyfec_polar phyfec_polar;

/* n is a power of two from 8 to 32768, and `list` from 1 to 1024. The k `positions` may come in any
 * order, but information bits always lie on them by rising index. With a check, the list grows only
 * while no word passes; with NULL, the verdict is `unchecked`. Returns NULL on failure. */
phyfec_polar *phyfec_polar_create(size_t n, const uint32_t *positions, size_t k, size_t list,
                                  const phyfec_polar_check *check, phyfec_error *error);

/* k bits in, n out. `frozen` is NULL for zeros, or n bits indexed by position, of which only the
 * frozen positions count. Refuses a byte that is not 0 or 1. */
phyfec_status phyfec_polar_encode(phyfec_polar *polar, const uint8_t *information,
                                  const uint8_t *frozen, uint8_t *codeword, phyfec_error *error);

/* n soft values in, k bits out: the best guess if the frame is rejected. Returns the verdict, rank
 * and reliability. `frozen` is as above, and may change from frame to frame. */
phyfec_result phyfec_polar_decode(phyfec_polar *polar, phyfec_soft soft, const uint8_t *frozen,
                                  uint8_t *information);

void phyfec_polar_destroy(phyfec_polar *polar);

PHYFEC_END_API
#endif
