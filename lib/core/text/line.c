/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "text/line.h"

#include <string.h>

static bool is_one_of(char c, const char *set) { return c && strchr(set, c); }
static bool is_blank(char c) { return c == ' ' || c == GROUP_SPACE; }

/* A spreadsheet's #N/A, #DIV/0! and #### are values that failed. */
static bool is_failed_cell(const char *text, const char *end)
{
    const char *c = text + 1;
    while (c < end && ((*c >= 'A' && *c <= 'Z') || *c == '/' || *c == '0'))
        c++;
    if ((c - text == 4 && !strncmp(text, "#N/A", 4)) ||
        (c - text > 3 && c < end && is_one_of(*c, "!?")))
        return true;
    for (c = text; c < end && *c == '#';)
        c++;
    return c - text > 2 && c < end && is_one_of(*c, ",;\t");
}

bool line_strip(char *text, size_t length)
{
    char *end = text + length;
    for (char *c = text; c < end; c++) {
        if (*c != '#' && *c != '%' && *c != '/' && *c != '`')
            continue;
        const char next = c + 1 < end ? c[1] : '\0', last = c > text ? c[-1] : '\0';
        char *stop = c;
        if (*c == '/' && next == '*') {
            for (stop = c + 2; stop < end && !(stop[-1] == '*' && *stop == '/' && stop > c + 2);)
                stop++;
            stop += stop < end;
        } else if (*c == '#'   ? last != '#' && !is_failed_cell(c, end)
                   : *c == '%' ? !is_digit(last)
                               : next == *c) {
            stop = end;
        }
        memset(c, ' ', (size_t)(stop - c));
        if (stop == end)
            return true;
    }
    return false;
}

/* "n, k = [648, 324]" above a matrix is a title, so there the row must start with bits. */
size_t line_opening(const char *text, size_t length, phyfec_numbers_kind kind)
{
    char last = 0;
    for (size_t i = 0; i < length; last = is_blank(text[i]) ? last : text[i], i++) {
        if (!is_one_of(text[i], "[{") || !is_one_of(last, "=(:"))
            continue;
        size_t j = i;
        while (j < length && is_one_of(text[j], "[{ \t"))
            j++;
        const bool bit =
            j < length && is_one_of(text[j], "01") && (j + 1 == length || !is_digit(text[j + 1]));
        if (j == length || bit ||
            (kind != PHYFEC_NUMBERS_WHOLE && is_one_of(text[j], "0123456789+-.")))
            return i;
    }
    return 0;
}

/* Whether exactly three digits follow `c`, and one to three start the word or its last group. */
static bool parts_thousands(const char *first, const char *c, const char *end)
{
    const char *before = c, *after = c + 1;
    while (before > first && is_digit(before[-1]))
        before--;
    while (after < end && is_digit(*after))
        after++;
    return after - c == 4 && before < c && c - before <= 3 &&
           (before == first || !is_one_of(before[-1], ".,eE"));
}

/* In a matrix whose every blank is a no-break one, those part numbers. */
static const char *word_end(const char *first, const char *end, bool joins, bool bracketed)
{
    const char *c = first;
    for (; c < end; c++)
        if (*c == '\'' || *c == GROUP_SPACE) {
            if (!parts_thousands(first, c, end) || !(joins || *c == '\'' || c[1] == '0'))
                break;
        } else if (!is_digit(*c) &&
                   (is_one_of(*c, " \t;\"[]{}") || (bracketed && *c == ')') ||
                    (*c == ',' && (c + 1 == end || is_one_of(c[1], " \t;\"'[]{},\1"))))) {
            break;
        }
    return c;
}

static bool has_letter_outside(const char *c, const char *end)
{
    while (c < end && !is_letter(*c) && !is_digit(*c))
        c++;
    return c < end && is_letter(*c) && !memchr(c, '[', (size_t)(end - c));
}

/* Delimiters since the last word. A tab beside a comma or a semicolon is only a blank. */
typedef struct {
    size_t marks, tabs;
    char first;
} parting;

static size_t cells_of(parting p) { return p.marks ? p.marks : p.tabs; }

static void add_word(text_line *line, parting p, text_word w)
{
    w.gap = line->gap;
    if (line->count && cells_of(p) > 1 && !(line->gap & GAP_CLOSING_BRACKET))
        w.gap |= GAP_EMPTY_CELL;
    line->celled |= line->count && p.first && p.first != ',';
    line->parting = line->parting ? line->parting : p.first;
    line->before = line->count ? line->before : cells_of(p);
    line->bracketed |= line->depth > 0;
    line->words[line->count++] = w;
    line->gap = 0;
}

void line_split(const char *text, size_t length, phyfec_numbers_kind kind, text_line *line)
{
    const char *end = text + length;
    const bool joins = kind != PHYFEC_NUMBERS_WHOLE || memchr(text, ';', length) ||
                       memchr(text, ',', length) || memchr(text, '\t', length);
    bool quoted = false, closed = false;
    parting p = {0};
    line->count = line->before = 0;
    line->parting = 0;
    line->celled = line->bracketed = false;
    for (const char *c = text; c < end;) {
        if (is_one_of(*c, ",;\t")) {
            ++*(*c == '\t' ? &p.tabs : &p.marks);
            p.first = p.first && p.first != '\t' ? p.first : *c;
            line->gap |= *c == ';' ? GAP_SEMICOLON : 0;
        } else if (*c == '[' || *c == '{') {
            line->depth++;
        } else if (*c == ']' || *c == '}') {
            line->gap |= GAP_CLOSING_BRACKET;
            line->depth -= line->depth > 0;
            closed = true;
            if (!line->depth && has_letter_outside(c, end)) /* as in "]], dtype=uint8)" */
                break;
        } else if (*c == '"' || *c == '\'') {
            quoted = !quoted;
        } else if (!is_blank(*c) && !(closed && *c == ')')) {
            const char *stop = word_end(c, end, joins, line->depth);
            stop += stop == c;
            add_word(line, p, (text_word){c, (uint32_t)(stop - c), 0, quoted});
            p = (parting){0};
            c = stop;
            continue;
        }
        c++;
    }
    line->after = cells_of(p);
    line->parting = line->parting ? line->parting : p.first;
}
