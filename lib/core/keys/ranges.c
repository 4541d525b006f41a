/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "keys/ranges.h"

#include <stdlib.h>
#include <string.h>

static const char *read_number(const char *text, uint64_t *number)
{
    text += strspn(text, " ");
    if (*text < '0' || *text > '9')
        return NULL;
    char *end;
    *number = strtoull(text, &end, strncmp(text, "0x", 2) ? 10 : 16);
    return end + strspn(end, " ");
}

const char *range_read(const char *text, uint64_t *first, uint64_t *last)
{
    text = read_number(text, first);
    if (!text)
        return NULL;
    *last = *first;
    if (*text == '-')
        text = read_number(text + 1, last);
    return text && (!*text || *text == '+') && *first <= *last ? text : NULL;
}

bool ranges_mark(arena *a, const char *name, const char *text, const char *limit_name, size_t limit,
                 bool *marks, size_t *count)
{
    for (const char *rest = "+"; *rest; text = rest + 1) {
        uint64_t first, last;
        const int shown = (int)strcspn(text, "+");
        if (!(rest = range_read(text, &first, &last)))
            return arena_refuse(a, "%s=%.*s is not a place or a rising range like 14-23", name,
                                shown < 40 ? shown : 40, text);
        if (last >= limit)
            return arena_refuse(a, "%s=%.*s lies outside %s=%zu, whose bits count from 0", name,
                                shown < 40 ? shown : 40, text, limit_name, limit);
        for (size_t i = first; i <= last; i++, ++*count) {
            if (marks[i])
                return arena_refuse(a, "%s names bit %zu twice", name, i);
            marks[i] = true;
        }
    }
    return true;
}
