/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Memory that grows to the longest burst met, and lives as long as its arena. */
#ifndef PHYFEC_RADIO_BUFFER_H
#define PHYFEC_RADIO_BUFFER_H

#include "base/arena.h"

#include <stdlib.h>

/* Zero is empty. It must itself lie in the arena's memory. */
typedef struct {
    void *data;
    size_t bytes;
} buffer;

static inline void buffer_release(void *b)
{
    free(((buffer *)b)->data);
    *(buffer *)b = (buffer){NULL, 0};
}

static inline bool buffer_adopt(arena *a, buffer *b) { return arena_adopt(a, buffer_release, b); }

/* Room for `bytes`, with what was there kept; NULL when memory runs out. */
static inline void *buffer_reserve(buffer *b, size_t bytes)
{
    if (!b->data || bytes > b->bytes) {
        void *larger = realloc(b->data, bytes + 1);
        if (!larger)
            return NULL;
        *b = (buffer){larger, bytes};
    }
    return b->data;
}

#endif
