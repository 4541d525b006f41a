/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An alist describes its matrix from two sides, columns and rows, in either order: their counts,
 * their largest weights, their weights, and their lists. The weights and the second side's lists
 * may be missing; whatever is there must agree. */
#include "base/sizes.h"
#include "ldpc/matrix_file.h"

#define HEADER 4

typedef struct {
    const char *noun;
    size_t count, largest;
    const int32_t *weights; /* or NULL */
} side;

typedef struct {
    number_file *file;
    side sides[2];
    bool by_line;    /* each list is one line; otherwise only the weights tell where it ends */
    uint32_t *marks; /* for each index, the last list that held it */
    uint32_t mark;
} alist;

static bool read_header(alist *s, bool columns_first)
{
    const number_file *file = s->file;
    for (size_t i = 0; i < 2; i++) {
        const char *noun = (i == 0) == columns_first ? "column" : "row";
        if (file->values[i] < 1 || file->values[i] > MATRIX_MAX_SIDE)
            return number_file_refuse(file, i,
                                      "%d %ss; the limit is 1 to %d. An alist starts with 'n m', "
                                      "and a .qc file with 'columns rows Z'",
                                      file->values[i], noun, MATRIX_MAX_SIDE);
        s->sides[i] = (side){noun, (size_t)file->values[i], 0, NULL};
    }
    if (file->count <= HEADER)
        return number_file_refuse(file, HEADER, "the file ends before its matrix");
    for (size_t i = 0; i < 2; i++) {
        const int32_t largest = file->values[2 + i];
        if (largest < 1 || largest > MATRIX_MAX_SIDE)
            return number_file_refuse(file, 2 + i, "the largest %s weight cannot be %d",
                                      s->sides[i].noun, largest);
        s->sides[i].largest = (size_t)largest;
    }
    s->file->at = HEADER;
    return true;
}

/* The sum of one side's weights if they start at `at`; 0 if they cannot, with `at` on the fault. */
static size_t sum_weights(const number_file *file, const side *own, size_t *at)
{
    size_t sum = 0;
    for (size_t i = 0; i < own->count; i++, ++*at) {
        if (*at == file->count || (size_t)file->values[*at] > own->largest)
            return 0;
        sum += (size_t)file->values[*at];
    }
    return sum;
}

static bool read_weights(alist *s)
{
    number_file *file = s->file;
    side *sides = s->sides;
    const size_t second = HEADER + sides[0].count, run = number_file_run(file, HEADER);
    size_t at = HEADER;
    const size_t ones = sum_weights(file, &sides[0], &at);
    const size_t again = ones ? sum_weights(file, &sides[1], &at) : 0;
    const bool agree = ones && ones == again;
    s->by_line = true;
    if (!agree && run <= sides[0].largest)
        return true; /* that line is the first list */
    if (at == file->count)
        return number_file_refuse(file, at, "the file ends before its lists");
    if (!agree && run != sides[0].count && number_file_run(file, HEADER + run) == sides[1].count)
        return number_file_refuse(file, HEADER, "%zu weights for %zu %ss", run, sides[0].count,
                                  sides[0].noun);
    if (!again)
        return number_file_refuse(file, at,
                                  "a %s weight of %d, but the largest was given as %zu, or the "
                                  "weights are too few",
                                  sides[at >= second].noun, file->values[at],
                                  sides[at >= second].largest);
    if (!agree)
        return number_file_refuse(file, second,
                                  "the %s weights add up to %zu, the %s weights to %zu",
                                  sides[1].noun, again, sides[0].noun, ones);
    if (ones > MATRIX_MAX_ONES)
        return number_file_refuse(file, HEADER, "%zu ones are past the limit of %d", ones,
                                  MATRIX_MAX_ONES);
    s->by_line = run == sides[0].count && number_file_run(file, second) == sides[1].count;
    sides[0].weights = file->values + HEADER;
    sides[1].weights = file->values + second;
    file->at = at;
    return true;
}

/* Where list `index` ends. An empty list may be a line of zeros or no line at all. */
static size_t list_end(const alist *s, const side *own, size_t index)
{
    const number_file *file = s->file;
    size_t end = file->at;
    if (s->by_line) {
        const bool absent =
            own->weights && !own->weights[index] && end < file->count && file->values[end];
        return absent ? end : end + number_file_run(file, end);
    }
    for (int32_t found = 0; end < file->count && found < own->weights[index]; end++)
        found += file->values[end] != 0;
    return end;
}

/* Marks the list's items and leaves them, counted from 0, in `items` unless that is NULL. */
static bool read_list(alist *s, size_t which, size_t index, uint16_t *items, size_t *size)
{
    number_file *file = s->file;
    const side *own = &s->sides[which], *other = &s->sides[!which];
    const size_t first = file->at, end = list_end(s, own, index);
    const size_t weight = own->weights ? (size_t)own->weights[index] : own->largest;
    if (first == file->count && weight)
        return number_file_refuse(file, first, "the file ends after %zu of its %zu %ss", index,
                                  own->count, own->noun);
    s->mark++;
    for (*size = 0; file->at < end; file->at++) {
        const int32_t item = file->values[file->at];
        if (!item)
            continue;
        if ((size_t)item > other->count || s->marks[item - 1] == s->mark)
            return number_file_refuse(file, file->at, "%s %zu lists %s %d%s; the %ss are 1 to %zu",
                                      own->noun, index + 1, other->noun, item,
                                      (size_t)item > other->count ? "" : " twice", other->noun,
                                      other->count);
        s->marks[item - 1] = s->mark;
        if (items)
            items[*size] = (uint16_t)(item - 1);
        ++*size;
    }
    if (own->weights ? *size != weight : *size > weight)
        return number_file_refuse(
            file, first, "%s %zu lists %zu %ss, but its weight was given as %s%zu%s", own->noun,
            index + 1, *size, other->noun, own->weights ? "" : "at most ", weight,
            *size > weight ? "" : " (they count from 1, and 0 is padding)");
    return true;
}

/* Without weights, only the padding of the other lines can show that the last was cut. */
static bool check_last_line(const alist *s, size_t first, size_t last)
{
    const side *own = &s->sides[0];
    const bool padded = last > first && last - first == (own->count - 1) * own->largest &&
                        !s->file->values[last - 1];
    if (!own->weights && padded && s->file->at - last < own->largest)
        return number_file_refuse(s->file, last, "the last %s is cut short", own->noun);
    return true;
}

static bool read_first_lists(alist *s, index_lists *lists)
{
    number_file *file = s->file;
    const size_t first = file->at;
    if (!lists_create(file->arena, lists, s->sides[0].count, number_file_left(file)))
        return false;
    size_t last = first;
    for (size_t i = 0, size = 0; i < lists->count; i++) {
        last = file->at;
        if (!read_list(s, 0, i, lists->items + lists->start[i], &size))
            return false;
        lists->start[i + 1] = lists->start[i] + (uint32_t)size;
        if (lists->start[i + 1] > MATRIX_MAX_ONES)
            return number_file_refuse(file, last, "past the limit of %d ones", MATRIX_MAX_ONES);
    }
    return check_last_line(s, first, last);
}

static bool only_padding_left(const number_file *file)
{
    for (size_t i = file->at; i < file->count; i++)
        if (file->values[i])
            return false;
    return true;
}

static bool check_second_weights(const alist *s, const index_lists *expected)
{
    const side *own = &s->sides[1];
    for (size_t i = 0; i < own->count; i++) {
        const size_t size = list_size(expected, i);
        if (own->weights ? size != (size_t)own->weights[i] : size > own->largest)
            return number_file_refuse(
                s->file, own->weights ? HEADER + s->sides[0].count + i : 3,
                "the %ss put %zu ones in %s %zu, against the weight given here", s->sides[0].noun,
                size, own->noun, i + 1);
    }
    return true;
}

static bool check_second_lists(alist *s, const index_lists *expected)
{
    number_file *file = s->file;
    const char *own = s->sides[1].noun, *other = s->sides[0].noun;
    for (size_t i = 0, size = 0; i < expected->count; i++) {
        const size_t first = file->at;
        if (!read_list(s, 1, i, NULL, &size))
            return false;
        for (size_t j = 0; j < list_size(expected, i); j++)
            if (s->marks[list_items(expected, i)[j]] != s->mark)
                return number_file_refuse(file, first, "%s %zu does not list %s %d, which lists it",
                                          own, i + 1, other, list_items(expected, i)[j] + 1);
        if (size != list_size(expected, i))
            return number_file_refuse(file, first, "%s %zu lists a %s that does not list it", own,
                                      i + 1, other);
    }
    return only_padding_left(file) ||
           number_file_refuse(file, file->at, "the matrix has ended, but the file goes on");
}

ldpc_matrix *matrix_from_alist(number_file *file, alist_order order)
{
    if (file->count < 2) {
        number_file_refuse(file, 0, "the file ends after one number");
        return NULL;
    }
    arena *a = file->arena;
    alist s = {.file = file};
    const bool columns_first =
        order == ALIST_AUTO ? file->values[0] >= file->values[1] : order == ALIST_COLUMNS_FIRST;
    if (!read_header(&s, columns_first) || !read_weights(&s))
        return NULL;
    index_lists lists[2];
    s.marks = ARENA_NEW(a, uint32_t, size_max(s.sides[0].count, s.sides[1].count));
    if (!s.marks || !read_first_lists(&s, &lists[0]) ||
        !lists_transpose(a, &lists[0], s.sides[1].count, &lists[1]) ||
        !(only_padding_left(file) || check_second_lists(&s, &lists[1])) ||
        !check_second_weights(&s, &lists[1]))
        return NULL;
    return matrix_from_columns(a, &lists[!columns_first], lists[columns_first].count);
}
