/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A text file of whole numbers, read as phyfec/numbers.h does and held with their lines. */
#ifndef PHYFEC_LDPC_NUMBER_FILE_H
#define PHYFEC_LDPC_NUMBER_FILE_H

#include "text/numbers.h"

#define NUMBER_FILE_MAX_NUMBERS (1 << 23)

typedef struct {
    arena *arena; /* where failures go */
    const char *name;
    size_t count, at; /* `at` is the next number to be read */
    int32_t *values;
    uint32_t *lines;  /* of each number, from 1 */
    uint8_t *gaps;    /* the GAP_ marks that stand before each number */
    char heading[80]; /* the start of the first line, in lower case */
} number_file;

/* Both refuse a file without a number. `name` is for messages, and must outlive the result. */
number_file *number_file_parse(arena *a, const char *name, const void *bytes, size_t size);
number_file *number_file_read(arena *a, const char *path);

/* As number_file_parse, but a text of nothing but lines such as "0110" has a number a digit. */
number_file *number_file_parse_table(arena *a, const char *name, const void *bytes, size_t size);

/* Gives the numbers' memory back before the arena ends. */
void number_file_close(number_file *file);

static inline size_t number_file_left(const number_file *file) { return file->count - file->at; }

/* How many numbers there are from number `index` to the end of its line. */
size_t number_file_run(const number_file *file, size_t index);

/* Fails with the line of number `index`, or of the last if there is none such. Returns false. */
bool number_file_refuse(const number_file *file, size_t index, const char *format, ...)
    PRINTF_LIKE(3);

#endif
