/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One value of a key: its syntax and its range. */
#ifndef PHYFEC_KEYS_KEY_VALUE_H
#define PHYFEC_KEYS_KEY_VALUE_H

#include "base/arena.h"

#include <phyfec/family.h>

typedef struct {
    const char *text;
    double number;
    int choice;
} key_value;

/* Reads `text`, which is trimmed and in lower case, or refuses it with the key's rule. */
bool key_value_read(arena *a, const phyfec_key *key, const char *text, key_value *value);

/* The place of `text` among the key's choices, or -1. */
int key_value_choice(const phyfec_key *key, const char *text);

#endif
