/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/number_file.h"

#include "base/sizes.h"
#include "base/whole_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_WORD 40
#define END (-1)

typedef struct {
    const uint8_t *next, *end;
    size_t unit; /* bytes a code unit */
    bool big_endian;
    int current; /* an ASCII character, '?' for any other, or END */
    uint32_t line;
    size_t longest; /* word; what follows is the next number */
} scanner;

static bool refuse_line(const number_file *file, uint32_t line, const char *reason)
{
    return arena_fail(file->arena, PHYFEC_BAD_FILE, "%s, line %u: %s", shown_path(file->name), line,
                      reason);
}

bool number_file_refuse(const number_file *file, size_t index, const char *format, ...)
{
    char reason[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    return refuse_line(file, file->lines[size_min(index, file->count - 1)], reason);
}

/* With a byte-order mark or without: the text starts in ASCII, so its zero bytes tell. */
static void detect_encoding(scanner *s)
{
    uint8_t b[4] = {1, 1, 1, 1};
    memcpy(b, s->next, size_min(sizeof b, (size_t)(s->end - s->next)));
    s->big_endian = !b[0] || (b[0] == 0xfe && b[1] == 0xff);
    if ((!b[0] && !b[1]) || (!b[2] && !b[3]))
        s->unit = 4;
    else
        s->unit = s->big_endian || !b[1] || (b[0] == 0xff && b[1] == 0xfe) ? 2 : 1;
}

/* A byte that starts no UTF-8 sequence stands for itself, as in Latin-1. */
static uint32_t read_code_point(scanner *s)
{
    uint32_t point = 0;
    for (size_t i = 0; i < s->unit; i++)
        point = point << 8 | s->next[s->big_endian ? i : s->unit - 1 - i];
    s->next += s->unit;
    if (s->unit > 1 || point < 0xc2 || point >= 0xf0)
        return point;
    const size_t more = point < 0xe0 ? 1 : 2;
    uint32_t whole = point & 0x3f >> more;
    for (size_t i = 0; i < more; i++) {
        if (s->next + i == s->end || (s->next[i] & 0xc0) != 0x80)
            return point;
        whole = whole << 6 | (s->next[i] & 0x3f);
    }
    s->next += more;
    return whole;
}

static int to_ascii(uint32_t point)
{
    if (point == 0x2212 || point == 0x2013) /* the minus sign and the dash of typeset tables */
        return '-';
    if (point == 0xfeff || point == 0xa0 || point == 0x202f || point == 0x3000 ||
        (point >= 0x2000 && point <= 0x200b) || point == 0x1a || point == '\t' || point == '\f')
        return ' ';
    return (point >= ' ' && point < 0x7f) || point == '\n' || point == '\r' ? (int)point : '?';
}

static void advance(scanner *s)
{
    const int previous = s->current;
    s->current = (size_t)(s->end - s->next) < s->unit ? END : to_ascii(read_code_point(s));
    s->line += previous == '\n' || (previous == '\r' && s->current != '\n');
}

static bool is_digit(int c) { return c >= '0' && c <= '9'; }
static bool ends_line(int c) { return c == END || c == '\n' || c == '\r'; }
static bool starts_comment(int c) { return c == '#' || c == '%' || c == '/'; }
static bool separates(int c) { return !is_digit(c) && (ends_line(c) || strchr(" ,;[]{})\"", c)); }

/* Digits with perhaps a point and an exponent, which must come to a whole number below 10^9. */
static bool read_whole(const char *text, int32_t *value)
{
    const int sign = *text == '-' ? -1 : 1;
    const char *digits = text + (*text == '-' || *text == '+');
    const char *end = digits;
    while (is_digit(*end))
        end++;
    long places = end - digits;
    if (!places)
        return false;
    if (*end == '.')
        end += 1 + strspn(end + 1, "0123456789");
    char *rest = (char *)end;
    if ((*end == 'e' || *end == 'E') && end[1]) {
        const long exponent = strtol(end + 1, &rest, 10);
        if (exponent < 0 || exponent > 9)
            return false;
        places += exponent;
    }
    int64_t number = 0;
    for (; (digits < end || places > 0) && number < 1000000000; places--) {
        digits += digits < end && *digits == '.';
        const int digit = digits < end ? *digits++ - '0' : 0;
        if (places > 0)
            number = 10 * number + digit;
        else if (digit)
            return false;
    }
    *value = (int32_t)(number < 1000000000 ? sign * number : 0);
    return !*rest && number < 1000000000;
}

static bool read_number(number_file *file, scanner *s)
{
    char word[MAX_WORD + 1] = {0}, reason[128];
    size_t length = 0;
    for (; !separates(s->current) && !starts_comment(s->current) && length < s->longest; advance(s))
        word[length++] = (char)s->current;
    if (file->count == NUMBER_FILE_MAX_NUMBERS)
        snprintf(reason, sizeof reason, "past the limit of %d numbers", NUMBER_FILE_MAX_NUMBERS);
    else if (length == MAX_WORD || !read_whole(word, &file->values[file->count]))
        snprintf(reason, sizeof reason, "'%s' is not a whole number of at most nine digits", word);
    else {
        file->lines[file->count++] = s->line;
        return true;
    }
    return refuse_line(file, s->line, reason);
}

/* As in "H = [1 0" and "array([[1, 0", where a title would swallow the first row. */
static bool opens_row(scanner s)
{
    if (s.current != '[' && s.current != '{')
        return false;
    for (int bits = 0; bits < 2; bits++) {
        while (separates(s.current) && !ends_line(s.current) && s.current != ']')
            advance(&s);
        if (s.current != '0' && s.current != '1')
            return false;
        advance(&s);
        if (!separates(s.current) && s.current != '.')
            return false;
        if (s.current == '.')
            return true;
    }
    return true;
}

/* Moves to the next word, and returns the marks on the way. */
static uint8_t skip_gap(scanner *s, bool first)
{
    uint8_t gap = 0;
    while (s->current != END) {
        const bool comment = starts_comment(s->current);
        if (separates(s->current)) {
            gap |= s->current == ';'                        ? GAP_SEMICOLON
                   : s->current == ']' || s->current == '}' ? GAP_CLOSING_BRACKET
                                                            : 0;
            advance(s);
        } else if (comment || (first && !is_digit(s->current) && s->current != '-')) {
            while (!ends_line(s->current) && (comment || !opens_row(*s)))
                advance(s);
        } else {
            break;
        }
    }
    return gap;
}

static bool is_runs_of_bits(scanner s)
{
    skip_gap(&s, true);
    for (uint32_t line = 0; s.current != END; skip_gap(&s, false)) {
        size_t length = 0;
        for (; s.current == '0' || s.current == '1'; advance(&s))
            length++;
        if (length < 2 || s.line == line)
            return false;
        line = s.line;
    }
    return true;
}

static bool read_numbers(number_file *file, scanner *s)
{
    for (uint8_t gap = skip_gap(s, true); s->current != END; gap = skip_gap(s, false)) {
        if (!read_number(file, s))
            return false;
        file->gaps[file->count - 1] = gap;
    }
    return file->count || refuse_line(file, s->line, "the file ends before its first number");
}

static void read_heading(number_file *file, scanner s)
{
    for (size_t i = 0; i + 1 < sizeof file->heading && !ends_line(s.current); advance(&s))
        file->heading[i++] = (char)tolower(s.current);
}

void number_file_close(number_file *file)
{
    free(file->values);
    free(file->lines);
    free(file->gaps);
    *file = (number_file){0};
}

static void release(void *file) { number_file_close(file); }

static number_file *parse(arena *a, const char *name, const void *bytes, size_t size, bool table)
{
    number_file *file = ARENA_NEW(a, number_file, 1);
    if (!file || !arena_adopt(a, release, file))
        return NULL;
    const size_t most = size_min(size + 1, NUMBER_FILE_MAX_NUMBERS);
    *file = (number_file){a, name, .values = malloc(most * sizeof(int32_t)),
                          .lines = malloc(most * sizeof(uint32_t)), .gaps = malloc(most)};
    if (!file->values || !file->lines || !file->gaps) {
        arena_fail(a, PHYFEC_NO_RESOURCES, "out of memory for %s", shown_path(name));
        return NULL;
    }
    scanner s = {.next = bytes, .end = (const uint8_t *)bytes + size, .line = 1};
    detect_encoding(&s);
    advance(&s);
    read_heading(file, s);
    s.longest = table && is_runs_of_bits(s) ? 1 : MAX_WORD;
    return read_numbers(file, &s) ? file : NULL;
}

number_file *number_file_parse(arena *a, const char *name, const void *bytes, size_t size)
{
    return parse(a, name, bytes, size, false);
}

number_file *number_file_parse_table(arena *a, const char *name, const void *bytes, size_t size)
{
    return parse(a, name, bytes, size, true);
}

number_file *number_file_read(arena *a, const char *path)
{
    size_t size;
    void *bytes = whole_file_read(a, path, &size);
    number_file *file = bytes ? number_file_parse(a, path, bytes, size) : NULL;
    free(bytes);
    return file;
}

size_t number_file_run(const number_file *file, size_t index)
{
    size_t end = index;
    while (end < file->count && file->lines[end] == file->lines[index])
        end++;
    return end - index;
}
