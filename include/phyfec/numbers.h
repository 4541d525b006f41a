/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Numbers from text as people and their programs save it, a piece at a time and in flat memory.
 * docs/files.md gives the rules. What has two readings is refused with its line. */
#ifndef PHYFEC_NUMBERS_H
#define PHYFEC_NUMBERS_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

typedef enum {
    PHYFEC_NUMBERS_REAL,  /* with nan and inf */
    PHYFEC_NUMBERS_BITS,  /* which may run together, as 0110 */
    PHYFEC_NUMBERS_WHOLE, /* of up to nine digits, on lines that may differ in length */
} phyfec_numbers_kind;

/* Some or all of a line's values. */
typedef void phyfec_numbers_handler(void *user, uint32_t line, const double *values, size_t count);

typedef struct phyfec_numbers phyfec_numbers;

/* In a single column, a blank line may stand only after a multiple of `frame` values. NULL on
 * failure. */
phyfec_numbers *phyfec_numbers_create(phyfec_numbers_kind kind, size_t frame,
                                      phyfec_numbers_handler *handler, void *user,
                                      phyfec_error *error);

/* A `size` of 0 ends the text. After a failure, every call fails alike. */
phyfec_status phyfec_numbers_push(phyfec_numbers *reader, const void *bytes, size_t size,
                                  phyfec_error *error);

void phyfec_numbers_destroy(phyfec_numbers *reader);

PHYFEC_END_API
#endif
