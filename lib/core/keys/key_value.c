/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "keys/key_value.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_integer(const char *text, int base, double *number)
{
    const char *digits = text + (*text == '-');
    if (base == 10 && !strncmp(digits, "0x", 2))
        base = 16;
    char *end;
    *number = (double)strtoll(text, &end, base);
    return isdigit((unsigned char)*digits) && !*end;
}

/* strtod would take its decimal point from the locale. Returns the end, or NULL. */
static const char *read_decimal(const char *text, double *number)
{
    text += strspn(text, " ");
    const double sign = *text == '-' ? -1 : 1;
    text += *text == '-' || *text == '+';
    double mantissa = 0, exponent = 0;
    bool digits = false, point = false;
    for (; isdigit((unsigned char)*text) || (*text == '.' && !point); text++) {
        if (*text == '.') {
            point = true;
            continue;
        }
        mantissa = 10 * mantissa + (*text - '0');
        exponent -= point;
        digits = true;
    }
    if (*text == 'e' && text[1]) {
        char *end;
        exponent += (double)strtol(text + 1, &end, 10);
        text = end;
    }
    *number = sign * (exponent < 0 ? mantissa / pow(10, -exponent) : mantissa * pow(10, exponent));
    return digits ? text + strspn(text, " ") : NULL;
}

static bool read_real(const char *text, double *number)
{
    if (read_integer(text, 10, number))
        return true;
    double denominator = 1;
    text = read_decimal(text, number);
    if (text && *text == '/')
        text = read_decimal(text + 1, &denominator);
    *number = denominator ? *number / denominator : NAN;
    return text && !*text && isfinite(*number);
}

/* A choice matches by its spelling, or by its number: 0x288 is 648, and 0.5 is 1/2. */
static bool read_choice(arena *a, const char *choices, key_value *value)
{
    double given, number;
    const bool numeric = read_real(value->text, &given);
    for (int index = 0; choices && *choices; index++) {
        char word[32];
        const size_t length = strcspn(choices, "|");
        snprintf(word, sizeof word, "%.*s", (int)length, choices);
        const bool numeral = read_real(word, &number);
        if (!strcmp(word, value->text) ||
            (numeric && numeral && fabs(given - number) <= 1e-12 * fabs(number))) {
            char *spelling = a ? arena_alloc(a, sizeof word, 1) : NULL;
            if (spelling)
                value->text = memcpy(spelling, word, sizeof word);
            value->number = numeral ? number : 0;
            value->choice = index;
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

int key_value_choice(const phyfec_key *key, const char *text)
{
    key_value value = {text, 0, -1};
    read_choice(NULL, key->choices, &value);
    return value.choice;
}

/* Where a key's help ends with "For other ...", that says which family serves. */
static bool refuse(arena *a, const phyfec_key *key, const char *text)
{
    char choices[320] = "";
    size_t used = 0;
    for (const char *c = key->choices; c && *c && used + 3 < sizeof choices; c++) {
        choices[used++] = *c == '|' ? ',' : *c;
        if (*c == '|')
            choices[used++] = ' ';
    }
    const char *advice = key->help ? strstr(key->help, "For other") : NULL;
    const char *also = used ? ", or " : "";
    if (key->type == PHYFEC_KEY_CHOICE)
        return arena_refuse(a, "%s=%.60s is not one of %s%s%s", key->name, text, choices,
                            advice ? ". " : "", advice ? advice : "");
    if (key->type == PHYFEC_KEY_OCTAL)
        return arena_refuse(a, "%s=%.60s is not an octal number from %s%llo to %llo", key->name,
                            text, key->min < 0 ? "-" : "", (unsigned long long)fabs(key->min),
                            (unsigned long long)key->max);
    return arena_refuse(a, "%s=%.60s is not %s from %.15g to %.15g%s%s", key->name, text,
                        key->type == PHYFEC_KEY_REAL ? "a number" : "an integer", key->min,
                        key->max, also, choices);
}

bool key_value_read(arena *a, const phyfec_key *key, const char *text, key_value *value)
{
    *value = (key_value){text, 0, -1};
    if (key->type == PHYFEC_KEY_TEXT || key->type == PHYFEC_KEY_FILE ||
        read_choice(a, key->choices, value))
        return true;
    const bool numeric =
        key->type == PHYFEC_KEY_REAL
            ? read_real(text, &value->number)
            : key->type != PHYFEC_KEY_CHOICE &&
                  read_integer(text, key->type == PHYFEC_KEY_OCTAL ? 8 : 10, &value->number);
    return (numeric && value->number >= key->min && value->number <= key->max) ||
           refuse(a, key, text);
}
