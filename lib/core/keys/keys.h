/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Descriptions, `name:key=value,key=value`: parsed and checked against a family's table of keys,
 * so that a family sees only values of the right type and range. Asking for a key or a choice
 * that the table lacks fails the arena. */
#ifndef PHYFEC_KEYS_KEYS_H
#define PHYFEC_KEYS_KEYS_H

#include "base/arena.h"

#include <phyfec/family.h>

typedef struct key_values key_values;

/* Finds the description's family among those that `family_at` gives, and makes it the arena's
 * subject. `noun` says what they are, for the message when there is no such one. */
key_values *keys_parse(arena *a, const char *description, const char *noun,
                       const phyfec_family *(*family_at)(size_t));

/* The same for a description that must be of one family. */
key_values *keys_parse_as(arena *a, const char *description, const phyfec_family *family);

const phyfec_family *keys_family(const key_values *keys);

/* The description in standard form. Like every string here, it lives as long as the arena. */
const char *keys_description(const key_values *keys);

/* Whether the family has the key. */
bool keys_exist(const key_values *keys, const char *name);

/* Whether the description itself has the key. */
bool keys_given(const key_values *keys, const char *name);

/* How many values the key has, given or by default: 0 or 1, or more for a list. */
size_t keys_count(const key_values *keys, const char *name);

/* A value, given or by default. One that is missing reads as "", 0 and choice -1; a choice that
 * is a numeral or a fraction reads as a number too. */
const char *keys_text_at(const key_values *keys, const char *name, size_t index);
double keys_real_at(const key_values *keys, const char *name, size_t index);
int keys_choice_at(const key_values *keys, const char *name, size_t index);

/* Where entry `index` of a list is, given that a lone entry stands for all. */
static inline size_t keys_entry(const key_values *keys, const char *name, size_t index)
{
    return keys_count(keys, name) > 1 ? index : 0;
}

static inline size_t keys_size_at(const key_values *keys, const char *name, size_t index)
{
    return (size_t)keys_real_at(keys, name, index);
}

static inline const char *keys_text(const key_values *keys, const char *name)
{
    return keys_text_at(keys, name, 0);
}

static inline double keys_real(const key_values *keys, const char *name)
{
    return keys_real_at(keys, name, 0);
}

static inline size_t keys_size(const key_values *keys, const char *name)
{
    return keys_size_at(keys, name, 0);
}

/* The value's place among the key's `choices`, or -1. */
static inline int keys_choice(const key_values *keys, const char *name)
{
    return keys_choice_at(keys, name, 0);
}

/* Whether the value is the word `text`. */
bool keys_is(const key_values *keys, const char *name, const char *text);

#endif
