/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "text/ascii.h"

#include <string.h>

/* With a byte-order mark or without: the text starts in ASCII, so its zero bytes tell. */
static void detect_encoding(ascii_decoder *d)
{
    uint8_t b[ASCII_HELD] = {1, 1, 1, 1};
    memcpy(b, d->held, d->count);
    d->big_endian = !b[0] || (b[0] == 0xfe && b[1] == 0xff);
    if ((!b[0] && !b[1]) || (!b[2] && !b[3]))
        d->unit = 4;
    else
        d->unit = d->big_endian || !b[1] || (b[0] == 0xff && b[1] == 0xfe) ? 2 : 1;
}

/* Returns the bytes that it took, or 0 if it needs more. A byte that starts no UTF-8 sequence
 * stands for itself. */
static size_t read_point(const ascii_decoder *d, bool ended, uint32_t *point)
{
    if (d->count < d->unit)
        return 0;
    *point = 0;
    for (size_t i = 0; i < d->unit; i++)
        *point = *point << 8 | d->held[d->big_endian ? i : d->unit - 1 - i];
    if (d->unit > 1 || *point < 0xc2 || *point >= 0xf0)
        return d->unit;
    const size_t more = *point < 0xe0 ? 1 : 2;
    uint32_t whole = *point & 0x3f >> more;
    for (size_t i = 1; i <= more; i++) {
        if (i == d->count)
            return ended;
        if ((d->held[i] & 0xc0) != 0x80)
            return 1;
        whole = whole << 6 | (d->held[i] & 0x3f);
    }
    *point = whole;
    return 1 + more;
}

/* 0 for what takes no room. 0x93 to 0x97 are Windows's quotes and dashes. */
static char to_ascii(uint32_t point)
{
    if ((point >= ' ' && point < 0x7f) || point == '\n' || point == '\r' || point == '\t')
        return (char)point;
    if (point > 0xff00 && point < 0xff5f) /* full width */
        return (char)(point - 0xff00 + ' ');
    if (point == 0x2212 || (point >= 0x2010 && point <= 0x2015) || point == 0x96 || point == 0x97)
        return '-';
    if (point == 0xa0 || point == 0x202f || point == 0x2009)
        return GROUP_SPACE;
    if (point == 0x3000 || (point >= 0x2000 && point <= 0x200b) || point == 0x1a || point == '\f' ||
        point == 0xfeff)
        return ' ';
    if (point == 0x201c || point == 0x201d || point == 0x93 || point == 0x94)
        return '"';
    if (point == 0x2018 || point == 0x2019)
        return '\'';
    return point >= 0x200c && point <= 0x200f ? '\0' : '?';
}

static char *drain(ascii_decoder *d, bool ended, char *out)
{
    uint32_t point = 0;
    if (!d->unit && (ended || d->count == ASCII_HELD))
        detect_encoding(d);
    for (size_t taken; d->unit && (taken = read_point(d, ended, &point));) {
        memmove(d->held, d->held + taken, d->count -= taken);
        const char c = to_ascii(point);
        if (c && !(c == '\n' && d->after_return))
            *out++ = c == '\r' ? '\n' : c;
        d->after_return = c == '\r';
    }
    return out;
}

size_t ascii_decode(ascii_decoder *d, const uint8_t *bytes, size_t size, char *out)
{
    char *next = size ? out : drain(d, true, out);
    for (size_t i = 0; i < size; i++)
        if (d->unit == 1 && !d->count && bytes[i] >= ' ' && bytes[i] < 0x7f) {
            *next++ = (char)bytes[i];
            d->after_return = false;
        } else {
            d->held[d->count++] = bytes[i];
            next = drain(d, false, next);
        }
    return (size_t)(next - out);
}

size_t ascii_pasted_blank(const char *text)
{
    ascii_decoder d = {.count = strnlen(text, ASCII_HELD), .unit = 1};
    uint32_t point = 0;
    memcpy(d.held, text, d.count);
    const size_t taken = read_point(&d, true, &point);
    const char c = to_ascii(point);
    return taken > 1 && (!c || c == ' ' || c == GROUP_SPACE) ? taken : 0;
}
