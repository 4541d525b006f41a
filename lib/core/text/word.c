/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "text/word.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_DIGITS 40 /* that count */

typedef struct {
    const char *next, *end;
    char digits[MOST_DIGITS + 24];
    size_t count;
    long exponent;
} numeral;

static size_t take_digits(numeral *n, bool fraction)
{
    const char *first = n->next;
    for (; n->next < n->end && is_digit(*n->next); n->next++) {
        const bool full = n->count == MOST_DIGITS;
        if (!full && (n->count || *n->next != '0'))
            n->digits[n->count++] = *n->next;
        n->exponent += full - fraction;
    }
    return (size_t)(n->next - first);
}

static bool take(numeral *n, char c)
{
    const bool found = n->next < n->end && *n->next == c;
    n->next += found;
    return found;
}

static bool take_minus(numeral *n) { return !take(n, '+') && take(n, '-'); }

static bool take_exponent(numeral *n)
{
    if (!take(n, 'e') && !take(n, 'E'))
        return true;
    const bool negative = take_minus(n);
    const char *first = n->next;
    long value = 0;
    for (; n->next < n->end && is_digit(*n->next); n->next++)
        value = value < 100000 ? 10 * value + (*n->next - '0') : value;
    n->exponent += negative ? -value : value;
    return n->next > first;
}

/* strtod is given no decimal mark, as that goes by the locale. */
static double value_of(numeral *n)
{
    if (n->count > 15 || labs(n->exponent) > 22) {
        snprintf(n->digits + n->count, sizeof n->digits - n->count, "e%ld", n->exponent);
        return n->count ? strtod(n->digits, NULL) : 0;
    }
    double digits = 0, power = 1;
    for (size_t i = 0; i < n->count; i++)
        digits = 10 * digits + (n->digits[i] - '0');
    for (long i = labs(n->exponent); i--;)
        power *= 10;
    return n->exponent < 0 ? digits / power : digits * power;
}

bool word_read(text_word w, char mark, double *value)
{
    numeral n;
    n.next = w.text;
    n.end = w.text + w.length;
    n.count = 0;
    n.exponent = 0;
    const double sign = take_minus(&n) ? -1 : 1;
    const text_word rest = {n.next, (uint32_t)(n.end - n.next), 0, false};
    if (rest.length && is_letter(*rest.text)) {
        if (value)
            *value = (*rest.text | 0x20) == 'n' ? NAN : sign * INFINITY;
        return word_is_one_of(rest, "nan|inf|infinity");
    }
    size_t digits = take_digits(&n, false);
    const bool may_group = digits && digits <= 3 && *rest.text != '0';
    while (may_group &&
           (take(&n, mark == '.' ? ',' : '.') || take(&n, '\'') || take(&n, GROUP_SPACE)))
        if (take_digits(&n, false) != 3)
            return false;
    digits += take(&n, mark) ? take_digits(&n, true) : 0;
    if (!digits || !take_exponent(&n) || n.next < n.end)
        return false;
    if (value)
        *value = sign * value_of(&n);
    return true;
}

bool word_is_bits(text_word w)
{
    for (uint32_t i = 0; i < w.length; i++)
        if (w.text[i] != '0' && w.text[i] != '1')
            return false;
    return w.length;
}

text_word word_take_item(text_word *w)
{
    const char *comma = memchr(w->text, ',', w->length);
    text_word item = *w;
    item.length = comma ? (uint32_t)(comma - w->text) : w->length;
    *w = (text_word){w->text + item.length + !!comma, w->length - item.length - !!comma, 0,
                     w->quoted};
    return item;
}

bool word_is_list(text_word w)
{
    while (w.length) {
        const text_word item = word_take_item(&w);
        const bool padded = item.length > 1 && item.text[0] == '0' && is_digit(item.text[1]);
        const bool minus_zero = item.length == 2 && !strncmp(item.text, "-0", 2);
        if (padded || minus_zero || !word_read(item, '.', NULL))
            return false;
    }
    return true;
}

bool word_is_one_of(text_word w, const char *words)
{
    for (size_t length; *words; words += length + (words[length] == '|'))
        if ((length = strcspn(words, "|")) == w.length && !strncasecmp(words, w.text, length))
            return true;
    return false;
}
