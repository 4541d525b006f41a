/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Text waits in a buffer until its line is whole, and while a line in doubt needs later ones. */
#include "text/numbers.h"

#include "base/sizes.h"
#include "text/commas.h"
#include "text/shape.h"

#include <stdio.h>
#include <string.h>

enum {
    PIECE = 4096,
    AHEAD = 64 /* lines */,
    MOST_TITLES = 1000,
    MOST_TITLE_PARTS = 64, /* of LINE_LONGEST each */
    CAPACITY = LINE_LONGEST + 2 * PIECE
};

typedef enum { TAKEN, WAITING, STOPPED } progress;

struct phyfec_numbers {
    arena *owner; /* NULL for a part of another object */
    phyfec_numbers_kind kind;
    size_t frame;
    numbers_sink *sink;
    phyfec_numbers_handler *handler;
    void *user, *handlers_user;
    phyfec_error failure;
    bool ended, stopped;

    ascii_decoder decoder;
    size_t at, end;
    uint32_t number, blanks, titles; /* of the line; blank ones since the last row */
    uint32_t title_parts;
    bool continued, in_comment; /* where a long line was cut */
    bool started, indexed, literal;
    char mark;
    uint8_t gap;
    unsigned depth;
    double index;
    table_shape shape;
    row_shape row;

    char text[CAPACITY];
    text_line line, ahead;
    double values[CAPACITY];
    uint8_t gaps[CAPACITY];
};

phyfec_numbers *numbers_create(arena *a, phyfec_numbers_kind kind, size_t frame, numbers_sink *sink,
                               void *user)
{
    phyfec_numbers *r = ARENA_NEW(a, phyfec_numbers, 1);
    if (r) {
        r->kind = kind;
        r->frame = size_max(frame, 1);
        r->sink = sink;
        r->user = user;
        r->number = 1;
    }
    return r;
}

uint32_t numbers_line(const phyfec_numbers *reader) { return reader->number; }

static progress refuse(phyfec_numbers *r, uint32_t line, const text_word *w, const char *reason)
{
    char shown[28] = "";
    if (w)
        snprintf(shown, sizeof shown, "'%.*s' ", (int)size_min(w->length, 24), w->text);
    for (char *c; (c = strchr(shown, GROUP_SPACE));)
        *c = ' ';
    error_set(&r->failure, PHYFEC_BAD_FILE, "line %u: %s%s", line, shown, reason);
    return STOPPED;
}

static progress refuse_missing(phyfec_numbers *r, uint32_t line)
{
    return refuse(r, line, NULL,
                  "a value is missing from a cell, which would shift every later one");
}

/* Splits the next line with words after `*at` into `ahead`. */
static bool peek(phyfec_numbers *r, size_t *at)
{
    for (char *stop; (stop = memchr(r->text + *at, '\n', r->end - *at));) {
        char *text = r->text + *at;
        const size_t length = size_min((size_t)(stop - text), LINE_LONGEST);
        *at = (size_t)(stop - r->text) + 1;
        r->ahead.depth = r->ahead.gap = 0;
        line_strip(text, length);
        line_split(text, length, r->kind, &r->ahead);
        if (r->ahead.count)
            return true;
    }
    return false;
}

static bool may_wait(const phyfec_numbers *r) { return !r->ended && r->end - r->at < LINE_LONGEST; }

/* Looks ahead for a line that shows the decimal mark. If many do not, each word has one comma and
 * no sign after it, as only decimals would. */
static progress settle_mark(phyfec_numbers *r, size_t next)
{
    size_t alike = r->line.count, lines = 0;
    for (; !r->mark && lines < AHEAD && peek(r, &next); lines++) {
        const comma_reading later = commas_read(&r->ahead, r->kind, 0, false);
        r->mark = later.proved ? later.mark : '\0';
        alike += later.mark ? 0 : r->ahead.count;
    }
    if (!r->mark && lines < AHEAD && may_wait(r))
        return WAITING;
    const text_word *w = r->line.words;
    size_t bare = 0;
    for (size_t i = r->line.count; i--;)
        if (memchr(r->line.words[i].text, ',', r->line.words[i].length))
            w = &r->line.words[i];
        else
            bare++;
    if (!r->mark && !bare && (r->line.celled || alike >= 8))
        r->mark = ',';
    return r->mark ? TAKEN
                   : refuse(r, r->number, w,
                            "has two readings, as its comma may be a decimal mark: write numbers "
                            "with points, and without commas inside");
}

static bool starts_with(const text_line *line, double wanted)
{
    text_word first = line->words[0];
    const text_word item = word_take_item(&first);
    double value;
    return (first.length || line->count > 1) && !memchr(item.text, '.', item.length) &&
           word_read(item, '.', &value) && value == wanted;
}

/* What only the next rows can show about the first: an empty first cell, or numbered rows. */
static progress check_first_row(phyfec_numbers *r, size_t next)
{
    const text_line *line = &r->line;
    const text_word *first = line->words;
    const bool table = !r->indexed && !line->bracketed && r->kind != PHYFEC_NUMBERS_WHOLE;
    const bool real = table && r->kind == PHYFEC_NUMBERS_REAL;
    const bool zero = real && line->count == 1 && first->length == 1 && *first->text == '0';
    const bool counts = real && (starts_with(line, 0) || starts_with(line, 1));
    if (!zero && !counts && !(table && line->before && line->parting != '\t'))
        return TAKEN;
    for (int i = 1; i < 4; i++) {
        if (!peek(r, &next))
            return may_wait(r) ? WAITING : TAKEN;
        if (i == 1 && line->parting != '\t' && r->ahead.before < line->before)
            return refuse_missing(r, r->number);
        if (zero && r->ahead.count == 1 &&
            memchr(r->ahead.words->text, '.', r->ahead.words->length))
            return refuse(r, r->number, first,
                          "may be a value or a column's name: write 0.0, or remove it");
        if (!counts || !starts_with(&r->ahead, i + starts_with(line, 1)))
            return TAKEN;
    }
    return refuse(r, r->number, NULL,
                  "the first column counts the rows: remove it, or name it 'index'");
}

static progress add_value(phyfec_numbers *r, text_word w, char mark, size_t *count)
{
    static const char *const rules[] = {"is not a number", "is not a bit, 0 or 1",
                                        "is not a whole number of at most nine digits"};
    const bool index = r->indexed && !r->row.values && !*count && r->row.line != r->number;
    double value = 0;
    if (!index && r->kind == PHYFEC_NUMBERS_BITS && word_is_bits(w)) {
        for (uint32_t i = 0; i < w.length; i++, ++*count) {
            r->values[*count] = w.text[i] - '0';
            r->gaps[*count] = i ? GAP_NONE : w.gap;
        }
        return TAKEN;
    }
    const bool read = word_read(w, mark, &value);
    const bool whole = value > -1e9 && value < 1e9 && value == (double)(long)value;
    if (index) {
        r->row.line = r->number;
        const bool rises = read && whole && (!r->shape.rows || value > r->index);
        r->index = value;
        return rises ? TAKEN
                     : refuse(r, r->number, &w,
                              "does not number its row, as the nameless first column should");
    }
    if (!read || (r->kind == PHYFEC_NUMBERS_WHOLE && !whole) ||
        (r->kind == PHYFEC_NUMBERS_BITS && value != 0 && value != 1))
        return refuse(r, r->number, &w, rules[r->kind]);
    r->values[*count] = value;
    r->gaps[(*count)++] = w.gap;
    return TAKEN;
}

/* A blank that parts thousands, in a cell or alone, could also part two values. */
static bool has_doubtful_blank(const text_line *line, const text_word *w)
{
    if (memchr(w->text, GROUP_SPACE, w->length))
        return line->count == 1 && !line->parting && !memchr(w->text, ',', w->length);
    const bool opens_cell = w == line->words || w->gap & GAP_SEMICOLON;
    if (line->parting != ';' || line->bracketed || !opens_cell ||
        w + 1 == line->words + line->count || w[1].gap)
        return false;
    return w->length <= 4 && w[1].length >= 3 && is_digit(w[1].text[0]) && is_digit(w[1].text[1]) &&
           is_digit(w[1].text[2]) && !memchr(w->text, '.', w->length);
}

static progress read_values(phyfec_numbers *r, comma_reading commas, size_t *count)
{
    for (const text_word *w = r->line.words; w < r->line.words + r->line.count; w++) {
        if (w->gap & GAP_EMPTY_CELL && r->kind != PHYFEC_NUMBERS_WHOLE)
            return refuse_missing(r, r->number);
        if (r->kind == PHYFEC_NUMBERS_REAL && has_doubtful_blank(&r->line, w))
            return refuse(
                r, r->number, w,
                "has two readings, as a blank may part thousands: write numbers without one");
        const bool splits = commas.splits && !(w->quoted && word_read(*w, '.', NULL));
        for (text_word rest = *w; rest.length;) {
            const text_word item = splits ? word_take_item(&rest) : rest;
            rest.length = splits ? rest.length : 0;
            if (add_value(r, item, commas.mark, count) != TAKEN)
                return STOPPED;
        }
    }
    return TAKEN;
}

static progress read_row(phyfec_numbers *r, size_t next, bool whole)
{
    const text_line *line = &r->line;
    const bool column = r->shape.rows && r->shape.last.values == 1;
    comma_reading commas = commas_read(line, r->kind, r->mark, column);
    progress done = commas.mark ? TAKEN : settle_mark(r, next);
    commas = commas.mark ? commas : commas_read(line, r->kind, r->mark, column);
    if (done == TAKEN && !r->started && (commas.mark == '.' || line->celled))
        done = check_first_row(r, next);
    if (done != TAKEN)
        return done;
    if (commas.proved && r->mark && commas.mark != r->mark && r->kind == PHYFEC_NUMBERS_REAL)
        return refuse(r, r->number, NULL,
                      "commas and points are used otherwise here than on an earlier line");
    if (r->literal && !line->bracketed)
        return refuse(
            r, r->number, line->words,
            "follows the brackets that held the data; if those were a title, start it with #");
    r->mark = commas.proved ? commas.mark : r->mark;
    if (!r->continued)
        r->row = (row_shape){0, r->blanks, line->before, 0, 0, line->parting == '\t'};
    size_t count = 0;
    if (read_values(r, commas, &count) != TAKEN)
        return STOPPED;
    r->row = (row_shape){r->number,   r->row.blanks, r->row.before, r->row.values + count,
                         line->after, r->row.tabs};
    const uint32_t missing = !whole          ? (line->after > 1 ? r->number : 0)
                             : r->row.values ? table_add(&r->shape, r->row, r->frame)
                                             : r->number;
    if (missing && r->kind != PHYFEC_NUMBERS_WHOLE && !line->bracketed)
        return refuse_missing(r, missing);
    r->started = true;
    r->blanks = 0;
    return !count || r->sink(r->user, r->number, r->values, r->gaps, count) ? TAKEN : STOPPED;
}

static progress read_title(phyfec_numbers *r, line_role role)
{
    if (role == LINE_DOUBTFUL)
        return refuse(
            r, r->number, NULL,
            "this may be a title or data: start a title with #, or leave only the numbers");
    r->indexed = role == LINE_INDEXED;
    r->line.depth = r->line.gap = 0;
    return ++r->titles > MOST_TITLES
               ? refuse(r, r->number, NULL, "there is text but no line of numbers")
               : TAKEN;
}

/* `next` is where the following line starts. Nothing changes while it waits. */
static progress read_line(phyfec_numbers *r, size_t length, size_t next, bool whole)
{
    char *text = r->text + r->at;
    if (r->in_comment)
        memset(text, ' ', length);
    const bool in_comment = line_strip(text, length) || r->in_comment;
    const size_t skipped = r->started ? 0 : line_opening(text, length, r->kind);
    r->line.gap = r->gap;
    r->line.depth = r->depth;
    line_split(text + skipped, length - skipped, r->kind, &r->line);
    const line_role role =
        r->started || !r->line.count ? LINE_DATA : line_judge(&r->line, r->kind, r->titles);
    progress done = TAKEN;
    r->title_parts = !whole && (role != LINE_DATA || r->title_parts) ? r->title_parts + 1 : 0;
    if (r->title_parts > MOST_TITLE_PARTS)
        done = refuse(r, r->number, NULL, "there are 4 MiB of text but no line of numbers");
    else if (role != LINE_DATA)
        done = read_title(r, role);
    else if (r->line.count)
        done = read_row(r, next, whole);
    else if (r->started && length == 2 && !strncmp(text, "\"\"", 2) &&
             r->kind != PHYFEC_NUMBERS_WHOLE)
        done = refuse_missing(r, r->number);
    else
        r->blanks += whole && !r->continued;
    if (done != TAKEN)
        return done;
    r->literal |= skipped > 0;
    r->gap = r->line.gap;
    r->depth = r->line.depth;
    r->in_comment = !whole && (in_comment || role != LINE_DATA);
    r->continued = !whole && (r->continued || r->line.count);
    return TAKEN;
}

/* Just before a word; only a run of bits is so long that it must itself be cut. */
static size_t cut_place(const char *text)
{
    for (const char *set = " \t;"; *set; set = *set == ' ' ? "," : "")
        for (size_t i = LINE_LONGEST - 1; i > LINE_LONGEST / 2; i--)
            if (strchr(set, text[i - 1]) && !strchr(" \t;,", text[i]))
                return i;
    return LINE_LONGEST;
}

static void read_buffer(phyfec_numbers *r)
{
    for (progress done = TAKEN; done == TAKEN && r->at < r->end;) {
        const char *text = r->text + r->at,
                   *stop = memchr(text, '\n', size_min(r->end - r->at, LINE_LONGEST));
        if (!stop && r->end - r->at < LINE_LONGEST)
            break;
        const size_t length = stop ? (size_t)(stop - text) : cut_place(text),
                     next = r->at + length + !!stop;
        done = read_line(r, length, next, stop);
        r->stopped = done == STOPPED;
        if (done == TAKEN) {
            r->at = next;
            r->number += stop && r->number < UINT32_MAX && !(r->ended && next == r->end);
        }
    }
    memmove(r->text, r->text + r->at, r->end -= r->at);
    r->at = 0;
}

phyfec_status phyfec_numbers_push(phyfec_numbers *reader, const void *bytes, size_t size,
                                  phyfec_error *error)
{
    phyfec_numbers *r = reader;
    for (size_t done = 0; !r->stopped && !r->ended && (done < size || !size); done += PIECE) {
        r->end += ascii_decode(&r->decoder, size ? (const uint8_t *)bytes + done : NULL,
                               size_min(size - done, PIECE), r->text + r->end);
        if ((r->ended = !size))
            r->text[r->end++] = '\n';
        read_buffer(r);
    }
    if (r->ended && !r->stopped && r->titles && !r->started && r->kind != PHYFEC_NUMBERS_WHOLE)
        r->stopped = refuse(r, r->number, NULL, "there is text but no line of numbers");
    if (error && r->failure.status)
        *error = r->failure;
    return r->failure.status;
}

static bool hand_out(void *user, uint32_t line, const double *values, const uint8_t *gaps,
                     size_t count)
{
    const phyfec_numbers *r = user;
    (void)gaps;
    r->handler(r->handlers_user, line, values, count);
    return true;
}

phyfec_numbers *phyfec_numbers_create(phyfec_numbers_kind kind, size_t frame,
                                      phyfec_numbers_handler *handler, void *user,
                                      phyfec_error *error)
{
    arena *a = arena_create("numbers", PHYFEC_ISA_AUTO, error);
    phyfec_numbers *r = a ? numbers_create(a, kind, frame, hand_out, NULL) : NULL;
    if (r && (!handler || (unsigned)kind > PHYFEC_NUMBERS_WHOLE)) {
        arena_refuse(a, "it needs a kind and a handler");
    } else if (r) {
        r->owner = a;
        r->user = r;
        r->handler = handler;
        r->handlers_user = user;
    }
    return a ? arena_finish(a, r) : NULL;
}

void phyfec_numbers_destroy(phyfec_numbers *reader)
{
    if (reader)
        arena_destroy(reader->owner);
}
