/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finding frames in a stream of soft values by the sync word before each. The stream may start
 * anywhere, slip, have gaps, and have its sign or its QPSK phase turned. Where the word leaves a
 * doubt, the code's own verdict settles it. An object serves one thread at a time. */
#ifndef PHYFEC_SYNC_H
#define PHYFEC_SYNC_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

#define PHYFEC_MAX_SYNC_BITS 256

typedef struct phyfec_sync phyfec_sync;

/* Reads a word in hexadecimal with 0x, or as 0s and 1s. Returns its length, or 0 on failure. */
size_t phyfec_sync_word(const char *text, uint8_t bits[PHYFEC_MAX_SYNC_BITS], phyfec_error *error);

/* For the frames of a code. NULL on failure. */
phyfec_sync *phyfec_sync_create(const char *description, const char *word, phyfec_error *error);

/* Takes as many of the values as it has room for, and returns how many. There is room for some
 * whenever phyfec_sync_pull has just returned false. */
size_t phyfec_sync_push(phyfec_sync *sync, const float *values, size_t count);

/* Writes the next frame's coded bits, upright and without the word, and where it lay among the
 * values pushed. False if that needs more values; with `ended`, it makes do with what it has. */
bool phyfec_sync_pull(phyfec_sync *sync, bool ended, float *frame, uint64_t *start);

void phyfec_sync_destroy(phyfec_sync *sync);

PHYFEC_END_API
#endif
