/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/number_file.h"

#include "base/sizes.h"
#include "base/whole_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static bool keep(void *user, uint32_t line, const double *values, const uint8_t *gaps, size_t count)
{
    number_file *file = user;
    if (file->count + count > NUMBER_FILE_MAX_NUMBERS)
        return arena_fail(file->arena, PHYFEC_BAD_FILE, "%s, line %u: past the limit of %d numbers",
                          shown_path(file->name), line, NUMBER_FILE_MAX_NUMBERS);
    for (size_t i = 0; i < count; i++, file->count++) {
        file->values[file->count] = (int32_t)values[i];
        file->lines[file->count] = line;
        file->gaps[file->count] = gaps[i] & ~GAP_NONE;
    }
    return true;
}

/* Stops, and forgets all, at a line that is not one run of bits. */
static bool keep_runs(void *user, uint32_t line, const double *values, const uint8_t *gaps,
                      size_t count)
{
    number_file *file = user;
    bool run = count > 1;
    for (size_t i = 1; i < count; i++)
        run &= gaps[i] == GAP_NONE;
    file->count = run ? file->count : 0;
    return run && keep(user, line, values, gaps, count);
}

/* The reader is large, so it has an arena of its own. Returns the last line. */
static uint32_t read_all(number_file *file, const void *bytes, size_t size, bool runs,
                         phyfec_error *error)
{
    arena *a = arena_create(NULL, arena_isa(file->arena), error);
    phyfec_numbers *reader =
        a ? numbers_create(a, runs ? PHYFEC_NUMBERS_BITS : PHYFEC_NUMBERS_WHOLE, 1,
                           runs ? keep_runs : keep, file)
          : NULL;
    if (reader && !phyfec_numbers_push(reader, bytes, size, error))
        phyfec_numbers_push(reader, NULL, 0, error);
    const uint32_t line = reader ? numbers_line(reader) : 0;
    if (a)
        arena_destroy(a);
    file->count = error->status ? 0 : file->count;
    return line;
}

static void read_heading(number_file *file, const void *bytes, size_t size)
{
    char text[4 * sizeof file->heading + ASCII_HELD];
    const size_t count =
        ascii_decode(&(ascii_decoder){0}, bytes, size_min(size, 4 * sizeof file->heading), text);
    for (size_t i = 0; i < count && i + 1 < sizeof file->heading && text[i] != '\n'; i++)
        file->heading[i] = (char)tolower(text[i]);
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
    read_heading(file, bytes, size);
    phyfec_error error = {0};
    if (table)
        read_all(file, bytes, size, true, &error);
    error.status = PHYFEC_SUCCESS;
    const uint32_t last =
        file->count || !arena_ok(a) ? 0 : read_all(file, bytes, size, false, &error);
    if (error.status)
        arena_fail(a, error.status, "%s, %s", shown_path(name), error.message);
    else if (!file->count)
        refuse_line(file, last, "the file ends before its first number");
    return arena_ok(a) ? file : NULL;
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
