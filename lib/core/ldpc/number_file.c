/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/number_file.h"

#include "base/sizes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_BYTES ((size_t)NUMBER_FILE_MAX_MIB << 20)
#define MAX_WORD 40
#define SHOWN_NAME 200 /* so that a long path leaves room for the reason */
#define END (-1)

typedef struct {
    const uint8_t *next, *end;
    size_t unit; /* bytes a code unit */
    bool big_endian;
    int current; /* an ASCII character, '?' for any other, or END */
    uint32_t line;
} scanner;

static const char *shown(const char *name)
{
    return name + strlen(name) - size_min(strlen(name), SHOWN_NAME);
}

static bool refuse_line(const number_file *file, uint32_t line, const char *reason)
{
    return arena_fail(file->arena, PHYFEC_BAD_FILE, "%s, line %u: %s", shown(file->name), line,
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
static bool separates(int c) { return !is_digit(c) && (ends_line(c) || strchr(" ,;[]{}\"", c)); }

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
    char word[MAX_WORD + 1], reason[128];
    size_t length = 0;
    for (; !separates(s->current) && !starts_comment(s->current) && length < MAX_WORD; advance(s))
        word[length++] = (char)s->current;
    word[length] = '\0';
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

static bool read_numbers(number_file *file, scanner *s)
{
    for (advance(s); s->current != END;) {
        const bool title = !file->count && !is_digit(s->current) && s->current != '-';
        if (separates(s->current))
            advance(s);
        else if (starts_comment(s->current) || title)
            while (!ends_line(s->current))
                advance(s);
        else if (!read_number(file, s))
            return false;
    }
    return file->count || refuse_line(file, s->line, "the file ends before its first number");
}

void number_file_close(number_file *file)
{
    free(file->values);
    free(file->lines);
    *file = (number_file){0};
}

static void release(void *file) { number_file_close(file); }

number_file *number_file_parse(arena *a, const char *name, const void *bytes, size_t size)
{
    number_file *file = ARENA_NEW(a, number_file, 1);
    if (!file || !arena_adopt(a, release, file))
        return NULL;
    const size_t most = size_min(size / 2 + 1, NUMBER_FILE_MAX_NUMBERS);
    *file = (number_file){
        a, name, 0, 0, malloc(most * sizeof(int32_t)), malloc(most * sizeof(uint32_t))};
    if (!file->values || !file->lines) {
        arena_fail(a, PHYFEC_NO_RESOURCES, "out of memory for %s", shown(name));
        return NULL;
    }
    scanner s = {.next = bytes, .end = (const uint8_t *)bytes + size, .line = 1};
    detect_encoding(&s);
    return read_numbers(file, &s) ? file : NULL;
}

static number_file *refuse_file(arena *a, const char *path, const char *reason)
{
    arena_fail(a, PHYFEC_BAD_FILE, "cannot read %s: %s", shown(path), reason);
    return NULL;
}

static number_file *read_open_file(arena *a, const char *path, int descriptor)
{
    struct stat status;
    if (fstat(descriptor, &status) || !S_ISREG(status.st_mode))
        return refuse_file(a, path, "it is not an ordinary file");
    if ((uint64_t)status.st_size > MAX_BYTES) {
        arena_fail(a, PHYFEC_BAD_FILE, "%s has %lld bytes, past the limit of %d MiB", shown(path),
                   (long long)status.st_size, NUMBER_FILE_MAX_MIB);
        return NULL;
    }
    const size_t size = (size_t)status.st_size;
    char *bytes = malloc(size + 1);
    size_t used = 0;
    ssize_t got = bytes ? 1 : -1;
    while (got > 0 && used < size) {
        got = read(descriptor, bytes + used, size - used);
        used += got > 0 ? (size_t)got : 0;
    }
    number_file *file =
        got < 0 ? refuse_file(a, path, strerror(errno)) : number_file_parse(a, path, bytes, used);
    free(bytes);
    return file;
}

number_file *number_file_read(arena *a, const char *path)
{
    /* Opening a pipe would otherwise wait for its writer. */
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return refuse_file(a, path, strerror(errno));
    number_file *file = read_open_file(a, path, descriptor);
    close(descriptor);
    return file;
}

size_t number_file_run(const number_file *file, size_t index)
{
    size_t end = index;
    while (end < file->count && file->lines[end] == file->lines[index])
        end++;
    return end - index;
}
