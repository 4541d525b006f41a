/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The first line is "version n z cover", the second the guard positions, and each other a word. */
#include "guard/design.h"
#include "ldpc/number_file.h"

#include <phyfec/design.h>
#include <string.h>

#define FORMAT_VERSION 1
#define HEADER 4

/* Reads a line of distinct positions and sets them in `marks`. Returns how many, or 0. */
static size_t read_positions(number_file *file, size_t n, uint8_t *marks, uint16_t *positions)
{
    const size_t count = number_file_run(file, file->at);
    for (size_t i = 0; i < count; i++, file->at++) {
        const size_t position = (size_t)file->values[file->at];
        if (position >= n || marks[position])
            return number_file_refuse(file, file->at, "position %d repeats or is not from 0 to %zu",
                                      file->values[file->at], n - 1);
        marks[position] = 1;
        positions[i] = (uint16_t)position;
    }
    return count;
}

/* `syndrome` is zero, and stays so if the positions make a codeword. */
static bool is_codeword(const ldpc_matrix *h, const uint16_t *positions, size_t count,
                        uint8_t *syndrome)
{
    ptrdiff_t failed = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < list_size(&h->columns, positions[i]); j++)
            failed += (syndrome[list_items(&h->columns, positions[i])[j]] ^= 1) ? 1 : -1;
    return !failed;
}

static bool read_words(number_file *file, const ldpc_matrix *h, guard_design *design)
{
    uint16_t *words = ARENA_NEW(file->arena, uint16_t, 2 * number_file_left(file));
    uint8_t *marks = ARENA_NEW(file->arena, uint8_t, h->columns.count);
    uint8_t *syndrome = ARENA_NEW(file->arena, uint8_t, h->rows.count);
    if (!arena_ok(file->arena))
        return false;
    for (design->words = words; number_file_left(file); design->word_count++) {
        if (design->word_count == PHYFEC_DESIGN_MAX_WORDS ||
            number_file_run(file, file->at) > DESIGN_MAX_WORD)
            return number_file_refuse(file, file->at, "past the limit of %d words of %d ones",
                                      PHYFEC_DESIGN_MAX_WORDS, DESIGN_MAX_WORD);
        const size_t count = read_positions(file, h->columns.count, marks, words + 1);
        if (!count)
            return false;
        if (!is_codeword(h, words + 1, count, syndrome))
            return number_file_refuse(file, file->at - 1, "this is not a codeword of the matrix");
        *words++ = (uint16_t)count;
        for (size_t i = 0; i < count; i++)
            marks[*words++] = 0;
    }
    return true;
}

static bool read_guard(number_file *file, size_t n, const uint8_t *parity, guard_design *design)
{
    uint16_t *positions = ARENA_NEW(file->arena, uint16_t, n);
    uint8_t *marks = ARENA_NEW(file->arena, uint8_t, n);
    if (!positions || !marks)
        return false;
    design->positions = positions;
    design->position_count = read_positions(file, n, marks, positions);
    for (size_t i = 0; i < design->position_count; i++)
        if (parity[positions[i]])
            return number_file_refuse(file, HEADER, "position %d is a parity bit", positions[i]);
    if (design->cover < 1 || design->cover > design->position_count)
        return number_file_refuse(file, HEADER,
                                  "%zu guard positions, but the cover was given as %d",
                                  design->position_count, file->values[HEADER - 1]);
    return true;
}

static bool read_design(number_file *file, const ldpc_matrix *h, const uint8_t *parity,
                        guard_design *design)
{
    const int32_t *v = file->values + 1;
    if (number_file_run(file, 0) != HEADER)
        return number_file_refuse(file, 0, "this is not what `phyfec design -o` writes");
    if (file->values[0] != FORMAT_VERSION)
        return number_file_refuse(file, 0, "format version %d, but this release reads only %d",
                                  file->values[0], FORMAT_VERSION);
    if ((size_t)v[0] != h->columns.count || v[1] < 1 || (v[1] != 1 && (size_t)v[1] != h->z))
        return number_file_refuse(file, 0,
                                  "made for n=%d and Z=%d, but the code has n=%zu and Z=%zu", v[0],
                                  v[1], h->columns.count, h->z);
    design->z = (size_t)v[1];
    design->cover = (size_t)v[2];
    file->at = HEADER;
    return read_guard(file, h->columns.count, parity, design) && read_words(file, h, design);
}

const guard_design *design_read(arena *a, const char *path, const ldpc_matrix *h,
                                const uint8_t *parity)
{
    guard_design *design = ARENA_NEW(a, guard_design, 1);
    number_file *file = design ? number_file_read(a, path) : NULL;
    if (!file || !read_design(file, h, parity, design))
        return NULL;
    number_file_close(file);
    return design;
}
