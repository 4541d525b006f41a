/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The arena in which an object is built. It owns the object's memory and threads, knows its
 * instruction set and keeps the first failure, so the parts of an object need no destructors.
 *
 * A part is made by `part *part_create(arena *a, ...)`, which returns NULL after a failure. A
 * public create call runs arena_create, builds its parts and returns arena_finish(a, object). */
#ifndef PHYFEC_BASE_ARENA_H
#define PHYFEC_BASE_ARENA_H

#include "base/error.h"

#include <phyfec/isa.h>

/* Every allocation may be read and written this far past its end, so a kernel needs no tail loop
 * on the arena's memory. The caller's own buffers have no such slack. */
#define ARENA_SLACK 128

typedef struct arena arena;

/* NULL on failure. `subject` starts every message, and `error` is used until arena_finish. */
arena *arena_create(const char *subject, phyfec_isa isa, phyfec_error *error);

/* Returns `object`, or destroys the arena and returns NULL if anything failed. */
void *arena_finish(arena *a, void *object);

void arena_destroy(arena *a);

/* Zeroed and aligned to 64 bytes; NULL, with the failure recorded, when memory runs out. */
void *arena_alloc(arena *a, size_t count, size_t size);
#define ARENA_NEW(a, type, count) ((type *)arena_alloc(a, count, sizeof(type)))

/* Calls `release(resource)` when the arena is destroyed, or at once if that cannot be noted. */
bool arena_adopt(arena *a, void (*release)(void *), void *resource);

/* Each records a failure, unless there is one already, and returns false. A refusal is a
 * PHYFEC_BAD_ARGUMENT: arena_refuse(a, "g=%zu is not a multiple of qm x layers = %zu", ...). */
bool arena_refuse(arena *a, const char *format, ...) PRINTF_LIKE(2);
bool arena_fail(arena *a, phyfec_status status, const char *format, ...) PRINTF_LIKE(3);

bool arena_ok(const arena *a);
phyfec_isa arena_isa(const arena *a);
size_t arena_bytes(const arena *a);
void arena_set_subject(arena *a, const char *subject);

#endif
