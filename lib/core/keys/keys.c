/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "keys/keys.h"

#include "base/sizes.h"
#include "keys/key_value.h"
#include "text/ascii.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\r\n"

typedef struct {
    const phyfec_key *key;
    bool given;
    size_t count;
    key_value *values;
} entry;

struct key_values {
    arena *arena;
    const phyfec_family *family;
    const phyfec_family *(*family_at)(size_t); /* its siblings; or NULL */
    size_t count;
    entry *entries;
    char *description;
};

const phyfec_key *phyfec_family_key(const phyfec_family *family, size_t index)
{
    for (size_t group = 0; group < PHYFEC_MAX_KEY_GROUPS; group++)
        for (const phyfec_key *key = family->key_groups[group]; key && key->name; key++)
            if (index-- == 0)
                return key;
    return NULL;
}

/* The bytes of the blanks that `text` starts with, pasted ones too. */
static size_t blanks_at(const char *text)
{
    size_t length = 0;
    for (size_t more = 1; more; length += more)
        more = text[length] && strchr(BLANKS, text[length]) ? 1 : ascii_pasted_blank(text + length);
    return length;
}

/* A copy of `length` characters without the blanks around them. */
static char *copy_trimmed(arena *a, const char *text, size_t length, bool keep_case)
{
    const size_t first = size_min(blanks_at(text), length), whole = length - first;
    text += first;
    for (length = 0; length + blanks_at(text + length) < whole;)
        length += blanks_at(text + length) + 1;
    char *copy = arena_alloc(a, length + 1, 1);
    for (size_t i = 0; copy && i < length; i++)
        copy[i] = !keep_case && text[i] >= 'A' && text[i] <= 'Z' ? text[i] - 'A' + 'a' : text[i];
    return copy;
}

static void append_name(char *names, size_t size, const char *name)
{
    const size_t used = strlen(names);
    snprintf(names + used, size - used, "%s%s", used ? ", " : "", name);
}

static entry *find_entry(const key_values *keys, const char *name, size_t length)
{
    for (size_t i = 0; i < keys->count; i++) {
        const char *known = keys->entries[i].key->name;
        if (strlen(known) == length && !strncasecmp(known, name, length))
            return &keys->entries[i];
    }
    return NULL;
}

static bool set_values(arena *a, entry *e, const char *text, size_t length)
{
    const bool list = e->key->list;
    e->count = 1;
    for (size_t i = 0; list && i < length; i++)
        e->count += text[i] == '+';
    e->values = ARENA_NEW(a, key_value, e->count);
    for (size_t i = 0; e->values && i < e->count; i++) {
        const size_t part = i + 1 < e->count ? strcspn(text, "+") : length;
        const char *item = copy_trimmed(a, text, part, e->key->type == PHYFEC_KEY_FILE);
        if (item && !*item)
            return arena_refuse(a, "%s has an empty value", e->key->name);
        if (!item || !key_value_read(a, e->key, item, &e->values[i]))
            return false;
        text += part + (i + 1 < e->count);
        length -= part + (i + 1 < e->count);
    }
    return arena_ok(a);
}

/* A path in quotes, in which a doubled quote stands for one. Returns what follows, or NULL. */
static const char *set_quoted(arena *a, entry *e, const char *text)
{
    const char quote = *text++;
    char *path = arena_alloc(a, strlen(text) + 1, 1);
    e->values = ARENA_NEW(a, key_value, 1);
    if (!path || !e->values)
        return NULL;
    e->count = 1;
    e->values[0] = (key_value){path, 0, -1};
    for (; *text && (*text != quote || text[1] == quote); text += 1 + (*text == quote))
        *path++ = *text;
    const char *rest = *text ? text + 1 + blanks_at(text + 1) : NULL;
    if (rest && (!*rest || *rest == ','))
        return rest;
    arena_refuse(a, "%s must end with its closing %c; double a quote inside the name", e->key->name,
                 quote);
    return NULL;
}

/* A path without quotes may hold commas: it runs to the next one that starts a `word=`. */
static size_t path_length(const char *text)
{
    size_t length = strcspn(text, ",");
    while (text[length]) {
        const char *next = text + length + 1;
        const char after = next[strcspn(next, "=,./")];
        if (after == '=' || !next[blanks_at(next)])
            break;
        length += 1 + strcspn(next, ",");
    }
    return length;
}

static bool has_key(const phyfec_family *family, const char *name)
{
    for (size_t i = 0; phyfec_family_key(family, i); i++)
        if (!strcmp(phyfec_family_key(family, i)->name, name))
            return true;
    return false;
}

static bool refuse_unknown_key(arena *a, const key_values *keys, const char *name)
{
    char names[400] = "", others[120] = "";
    for (size_t i = 0; i < keys->count; i++)
        append_name(names, sizeof names, keys->entries[i].key->name);
    for (size_t i = 0; keys->family_at && keys->family_at(i); i++)
        if (has_key(keys->family_at(i), name))
            append_name(others, sizeof others, keys->family_at(i)->name);
    return arena_refuse(a, "unknown key '%.40s'%s%s%s; the keys are %s", name,
                        *others ? " (it is a key of " : "", others, *others ? ")" : "", names);
}

/* Reads one `key=value`. Returns what follows it, or NULL. */
static const char *read_item(arena *a, key_values *keys, const char *text)
{
    const size_t name_length = strcspn(text, "=,");
    const char *name = copy_trimmed(a, text, name_length, false);
    if (!name)
        return NULL;
    entry *e = find_entry(keys, name, strlen(name));
    if (text[name_length] != '=')
        arena_refuse(a, "'%.40s' is not of the form key=value", name);
    else if (!e)
        refuse_unknown_key(a, keys, name);
    else if (e->given)
        arena_refuse(a, "%s is given twice", name);
    if (!e || !arena_ok(a))
        return NULL;
    e->given = true;
    text += name_length + 1;
    text += blanks_at(text);
    const bool file = e->key->type == PHYFEC_KEY_FILE;
    if (file && (*text == '"' || *text == '\''))
        return set_quoted(a, e, text);
    const size_t length = file ? path_length(text) : strcspn(text, ",");
    return set_values(a, e, text, length) ? text + length : NULL;
}

static bool fill_defaults(arena *a, key_values *keys)
{
    for (entry *e = keys->entries; e < keys->entries + keys->count; e++) {
        const phyfec_key *key = e->key;
        if (!e->given && key->required)
            return arena_refuse(a, "%s is required, as in %s=%s", key->name, key->name,
                                key->example);
        if (!e->given && key->fallback && !set_values(a, e, key->fallback, strlen(key->fallback)))
            return false;
    }
    return true;
}

static char *write_value(char *out, const phyfec_key *key, const char *text)
{
    if (key->type != PHYFEC_KEY_FILE || !strpbrk(text, BLANKS ",\"'"))
        return stpcpy(out, text);
    *out++ = '"';
    for (; *text; *out++ = *text++)
        if (*text == '"')
            *out++ = '"';
    *out++ = '"';
    return out;
}

/* `out` is zeroed and has room for any description of the length given. */
static void write_description(const key_values *keys, char *out)
{
    char separator = ':';
    out = stpcpy(out, keys->family->name);
    for (const entry *e = keys->entries; e < keys->entries + keys->count; e++) {
        if (!e->given)
            continue;
        *out++ = separator;
        separator = ',';
        out = stpcpy(out, e->key->name);
        for (size_t i = 0; i < e->count; i++) {
            *out++ = i ? '+' : '=';
            out = write_value(out, e->key, e->values[i].text);
        }
    }
}

static key_values *parse_items(arena *a, const char *description, const phyfec_family *family,
                               const phyfec_family *(*family_at)(size_t))
{
    arena_set_subject(a, family->name);
    key_values *keys = ARENA_NEW(a, key_values, 1);
    if (!keys)
        return NULL;
    keys->arena = a;
    keys->family = family;
    keys->family_at = family_at;
    while (phyfec_family_key(family, keys->count))
        keys->count++;
    keys->entries = ARENA_NEW(a, entry, keys->count);
    /* Quoting at most doubles a value, and a choice's own spelling is a few letters longer. */
    keys->description = arena_alloc(a, strlen(description) + 1, 4);
    if (!keys->entries || !keys->description)
        return NULL;
    for (size_t i = 0; i < keys->count; i++)
        keys->entries[i].key = phyfec_family_key(family, i);
    /* `text` stands on the colon or on a comma. */
    const char *text = description + strcspn(description, ":");
    while (text && *text && text[1 + blanks_at(text + 1)])
        text = read_item(a, keys, text + 1);
    if (!text || !fill_defaults(a, keys))
        return NULL;
    write_description(keys, keys->description);
    return keys;
}

static const char *read_family_name(arena *a, const char *description)
{
    if (!description)
        description = "";
    if (strnlen(description, PHYFEC_MAX_DESCRIPTION + 1) <= PHYFEC_MAX_DESCRIPTION)
        return copy_trimmed(a, description, strcspn(description, ":"), false);
    arena_refuse(a, "the description is longer than the limit of %d characters",
                 PHYFEC_MAX_DESCRIPTION);
    return NULL;
}

key_values *keys_parse(arena *a, const char *description, const char *noun,
                       const phyfec_family *(*family_at)(size_t))
{
    const char *name = read_family_name(a, description);
    if (!name)
        return NULL;
    char names[400] = "";
    for (size_t i = 0; family_at(i); i++) {
        if (!strcmp(family_at(i)->name, name))
            return parse_items(a, description, family_at(i), family_at);
        append_name(names, sizeof names, family_at(i)->name);
    }
    arena_refuse(a, "unknown %s '%.40s'; write name:key=value,... with one of %s", noun, name,
                 names);
    return NULL;
}

key_values *keys_parse_as(arena *a, const char *description, const phyfec_family *family)
{
    const char *name = read_family_name(a, description);
    if (name && !strcmp(name, family->name))
        return parse_items(a, description, family, NULL);
    if (name)
        arena_refuse(a, "the description must start with '%s:', not '%.40s'", family->name, name);
    return NULL;
}

const phyfec_family *keys_family(const key_values *keys) { return keys->family; }

const char *keys_description(const key_values *keys) { return keys->description; }

/* For the library's own lookups, where an unknown name is a slip of the pen. */
static const entry *own_entry(const key_values *keys, const char *name)
{
    static const entry absent = {0};
    const entry *e = find_entry(keys, name, strlen(name));
    if (!e)
        arena_refuse(keys->arena, "a fault in the library: it reads the unknown key '%s'", name);
    return e ? e : &absent;
}

bool keys_exist(const key_values *keys, const char *name)
{
    return find_entry(keys, name, strlen(name));
}

bool keys_given(const key_values *keys, const char *name) { return own_entry(keys, name)->given; }

size_t keys_count(const key_values *keys, const char *name) { return own_entry(keys, name)->count; }

static key_value value_at(const key_values *keys, const char *name, size_t index)
{
    const entry *e = own_entry(keys, name);
    return index < e->count ? e->values[index] : (key_value){"", 0, -1};
}

const char *keys_text_at(const key_values *keys, const char *name, size_t index)
{
    return value_at(keys, name, index).text;
}

double keys_real_at(const key_values *keys, const char *name, size_t index)
{
    return value_at(keys, name, index).number;
}

int keys_choice_at(const key_values *keys, const char *name, size_t index)
{
    return value_at(keys, name, index).choice;
}

bool keys_is(const key_values *keys, const char *name, const char *text)
{
    const phyfec_key *key = own_entry(keys, name)->key;
    key_value word;
    if (key && key->type != PHYFEC_KEY_TEXT && !key_value_read(keys->arena, key, text, &word))
        return false; /* the library asks for a word that the key cannot have */
    return !strcmp(keys_text(keys, name), text);
}
