/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "text/commas.h"

#include <string.h>

/* How many of a line's words are of each sort. */
typedef struct {
    size_t commas;                 /* with one inside */
    size_t lists;                  /* that can be nothing else */
    size_t points, decimals, both; /* that read with only '.', only ',', and with either */
    size_t fractions;              /* that are not whole with a decimal comma */
    bool quoted;
} sorts;

static sorts sort_words(const text_line *line)
{
    sorts s = {0};
    for (const text_word *w = line->words; w < line->words + line->count; w++) {
        const bool comma = memchr(w->text, ',', w->length);
        if (!comma && !memchr(w->text, '.', w->length))
            continue;
        double value = 0;
        const bool point = word_read(*w, '.', NULL), decimal = comma && word_read(*w, ',', &value);
        s.commas += comma;
        s.quoted |= comma && w->quoted;
        s.lists += comma && !point && !decimal;
        s.points += point && !decimal && (comma || !word_read(*w, ',', NULL));
        s.decimals += decimal && !point;
        s.both += decimal && point;
        s.fractions += value > -1e15 && value < 1e15 && value != (double)(long long)value;
    }
    return s;
}

/* A line of one word, such as "5,12". */
static comma_reading read_alone(text_word w, sorts s, phyfec_numbers_kind kind, char known,
                                bool column)
{
    const bool listed = word_is_list(w), real = kind == PHYFEC_NUMBERS_REAL;
    if (!listed)
        return s.both ? (comma_reading){known         ? known
                                        : real        ? '\0'
                                        : s.fractions ? '.'
                                                      : ',',
                                        false, false}
                      : (comma_reading){s.points ? '.' : ',', false, true};
    if (known == ',' && !s.points)
        return (comma_reading){',', false, false};
    if (!real)
        return (comma_reading){'.', true, false};
    return known ? (comma_reading){'.', !(column && !s.decimals), false}
                 : (comma_reading){0, false, false};
}

comma_reading commas_read(const text_line *line, phyfec_numbers_kind kind, char known, bool column)
{
    const sorts s = sort_words(line);
    const bool real = kind == PHYFEC_NUMBERS_REAL;
    if (!s.commas)
        return (comma_reading){s.points || !known ? '.' : known, false, s.points};
    if (s.lists || (line->bracketed && !s.quoted))
        return (comma_reading){'.', true, true};
    if (line->count == 1 && !s.quoted && line->parting != ';')
        return read_alone(line->words[0], s, kind, known, column);
    if (!line->celled && !s.quoted && (real ? s.points || known == '.' : s.fractions || s.points))
        return (comma_reading){'.', true, s.points};
    if (s.points || s.decimals)
        return (comma_reading){s.points ? '.' : ',', false, true};
    if (known || real)
        return (comma_reading){known, false, false};
    return (comma_reading){!s.fractions && s.commas == line->count ? ',' : '.', false, false};
}
