/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether a line before the data is a title. One that may hold data never is. */
#include "text/line.h"

#include <string.h>

typedef struct {
    size_t items, numbers, names; /* the last start with a letter */
    size_t counted;               /* how many of the first are 0, 1, 2 and so on */
    size_t tail,
        tail_bits; /* numbers that end the line; and the digits of those, if all are bits */
    size_t assignments;
    bool assigned; /* whether the tail follows an = or a : */
    bool wordy, failed;
} census;

static size_t count_of(text_word w, const char *set)
{
    size_t count = 0;
    for (uint32_t i = 0; i < w.length; i++)
        count += strchr(set, w.text[i]) != NULL;
    return count;
}

static void note_number(census *c, text_word w, double value)
{
    c->counted += c->counted == c->items && value == (double)c->items;
    c->tail_bits = c->tail && !c->tail_bits   ? 0
                   : word_is_bits(w)          ? c->tail_bits + w.length
                   : value == 0 || value == 1 ? c->tail_bits + 1
                                              : 0;
    c->numbers++;
    c->tail++;
}

static void note(census *c, text_word w)
{
    double value;
    if (word_read(w, '.', &value)) {
        note_number(c, w, value);
        c->items++;
        return;
    }
    size_t letters = 0;
    uint32_t name = w.length;
    for (uint32_t i = 0; i < w.length; i++)
        letters += is_letter(w.text[i]);
    while (name && w.text[name - 1] != '=' && w.text[name - 1] != ':')
        name--;
    const bool dated = count_of(w, "-") > 1 || count_of(w, "/") > 1 || count_of(w, ":") > 1;
    c->wordy |= letters || dated || count_of(w, "?") > 1 || !count_of(w, "0123456789");
    c->names += is_letter(*w.text) || (*w.text == '?' && w.length > 1 && w.text[1] == '?') ||
                dated || !count_of(w, "0123456789");
    c->failed |= !c->items && (*w.text == '#' || word_is_one_of(w, "n/a|na|null|none|-|?"));
    c->assigned = name && !dated;
    c->assignments += c->assigned;
    c->tail = c->tail_bits = 0;
    c->items++;
    const text_word rest = {w.text + name, w.length - name, 0, false};
    if (c->assigned && word_read(rest, '.', &value))
        note_number(c, rest, value);
    else if (rest.length)
        c->assigned = false;
    c->items += c->tail;
}

/* pandas numbers its columns where they have no names. */
static line_role judge_numbers(const text_line *line, const census *c, phyfec_numbers_kind kind,
                               bool after_title)
{
    if (c->counted < c->items)
        return LINE_DATA;
    if (line->before != 1 || (c->items <= 2 && line->parting == '\t'))
        return kind == PHYFEC_NUMBERS_REAL && c->items > 2 ? LINE_DOUBTFUL : LINE_DATA;
    if (kind != PHYFEC_NUMBERS_WHOLE && c->items <= 2 &&
        (after_title || (kind == PHYFEC_NUMBERS_BITS && c->items == 2)))
        return LINE_DOUBTFUL; /* as the first cell may be empty */
    return LINE_INDEXED;
}

line_role line_judge(const text_line *line, phyfec_numbers_kind kind, bool after_title)
{
    census c = {0};
    for (size_t i = 0; i < line->count; i++)
        for (text_word rest = line->words[i]; rest.length;) {
            const text_word item = word_take_item(&rest);
            if (item.length)
                note(&c, item);
        }
    text_word first = line->words[0];
    const bool nameless = line->before == 1 && line->parting;
    if (c.numbers == c.items)
        return judge_numbers(line, &c, kind, after_title);
    if (!c.wordy || c.failed)
        return LINE_DATA;
    /* Every other form of matrix shows by its shape that a line is missing. */
    if (kind == PHYFEC_NUMBERS_WHOLE ? c.tail_bits > 2 || (!c.names && c.numbers)
                                     : !c.names || 2 * c.numbers > c.items)
        return LINE_DATA;
    const bool sole = c.assigned && c.assignments == 1;
    if (kind == PHYFEC_NUMBERS_BITS ? c.tail_bits > 3 || (sole && c.tail_bits)
                                    : kind == PHYFEC_NUMBERS_REAL && sole && c.tail)
        return LINE_DOUBTFUL;
    const bool columns = line->celled || c.items > line->count || line->parting == ',';
    return (nameless && !c.numbers && line->parting != '\t') || (nameless && line->celled) ||
                   (columns && word_is_one_of(word_take_item(&first), "index|idx|unnamed:"))
               ? LINE_INDEXED
               : LINE_TITLE;
}
