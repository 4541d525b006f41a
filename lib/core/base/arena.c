/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/arena.h"

#include <stdlib.h>

#define ALIGNMENT 64

/* Heads an allocation, or stands alone for an adopted resource. */
typedef struct holding {
    struct holding *next;
    void (*release)(void *);
    void *resource;
} holding;

struct arena {
    holding *newest;
    const char *subject;
    phyfec_error *error;
    phyfec_isa isa;
    size_t bytes;
    bool failed;
};

arena *arena_create(const char *subject, phyfec_isa isa, phyfec_error *error)
{
    if (error)
        *error = (phyfec_error){PHYFEC_SUCCESS, ""};
    if (phyfec_isa_resolve(&isa, error) != PHYFEC_SUCCESS)
        return NULL;
    arena *a = malloc(sizeof *a);
    if (a)
        *a = (arena){.subject = subject, .error = error, .isa = isa};
    else
        error_set(error, PHYFEC_NO_RESOURCES, "out of memory");
    return a;
}

void *arena_finish(arena *a, void *object)
{
    if (a->failed || !object) {
        arena_destroy(a);
        return NULL;
    }
    a->error = NULL;
    return object;
}

void arena_destroy(arena *a)
{
    if (!a)
        return;
    /* Resources go first: a thread may still be using any of the memory. */
    for (holding *h = a->newest; h; h = h->next)
        if (h->release)
            h->release(h->resource);
    while (a->newest) {
        holding *h = a->newest;
        a->newest = h->next;
        free(h);
    }
    free(a);
}

static holding *hold(arena *a, size_t count, size_t size)
{
    const size_t overhead = sizeof(holding) + ALIGNMENT + ARENA_SLACK;
    const bool fits = !size || count <= (SIZE_MAX / 2) / size;
    holding *h = fits ? calloc(1, count * size + overhead) : NULL;
    if (!h) {
        arena_fail(a, PHYFEC_NO_RESOURCES, "out of memory for %zu x %zu bytes", count, size);
        return NULL;
    }
    h->next = a->newest;
    a->newest = h;
    a->bytes += count * size + overhead;
    return h;
}

void *arena_alloc(arena *a, size_t count, size_t size)
{
    holding *h = hold(a, count, size);
    if (!h)
        return NULL;
    char *start = (char *)(h + 1);
    return start + (-(uintptr_t)start % ALIGNMENT);
}

bool arena_adopt(arena *a, void (*release)(void *), void *resource)
{
    holding *h = hold(a, 0, 0);
    if (!h) {
        release(resource);
        return false;
    }
    h->release = release;
    h->resource = resource;
    return true;
}

static void record(arena *a, phyfec_status status, const char *format, va_list arguments)
{
    if (!a->failed)
        error_vset(a->error, status, a->subject, format, arguments);
    a->failed = true;
}

bool arena_refuse(arena *a, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(a, PHYFEC_BAD_ARGUMENT, format, arguments);
    va_end(arguments);
    return false;
}

bool arena_fail(arena *a, phyfec_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(a, status, format, arguments);
    va_end(arguments);
    return false;
}

bool arena_ok(const arena *a) { return !a->failed; }

phyfec_isa arena_isa(const arena *a) { return a->isa; }

size_t arena_bytes(const arena *a) { return a->bytes; }

void arena_set_subject(arena *a, const char *subject) { a->subject = subject; }
