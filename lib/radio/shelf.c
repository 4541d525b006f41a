/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/shelf.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    char description[SHELF_DESCRIPTION];
    phyfec_code *code;
    uint64_t used;
} entry;

struct code_shelf {
    entry entries[SHELF_CODES];
    uint64_t calls;
    phyfec_isa isa;
    phyfec_error error;
};

static void release(void *resource)
{
    code_shelf *shelf = resource;
    for (size_t i = 0; i < SHELF_CODES; i++)
        phyfec_code_destroy(shelf->entries[i].code);
}

code_shelf *shelf_create(arena *a)
{
    code_shelf *shelf = ARENA_NEW(a, code_shelf, 1);
    if (shelf)
        shelf->isa = arena_isa(a);
    return shelf && arena_adopt(a, release, shelf) ? shelf : NULL;
}

phyfec_code *shelf_code(code_shelf *shelf, const char *format, ...)
{
    entry wanted = {.used = ++shelf->calls}, *oldest = shelf->entries;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(wanted.description, sizeof wanted.description, format, arguments);
    va_end(arguments);
    for (entry *e = shelf->entries; e < shelf->entries + SHELF_CODES; e++) {
        if (e->code && !strcmp(e->description, wanted.description)) {
            e->used = wanted.used;
            return e->code;
        }
        oldest = e->used < oldest->used ? e : oldest;
    }
    phyfec_code_destroy(oldest->code);
    wanted.code = phyfec_code_create_on(wanted.description, shelf->isa, &shelf->error);
    *oldest = wanted;
    return wanted.code;
}

const phyfec_error *shelf_error(const code_shelf *shelf) { return &shelf->error; }
