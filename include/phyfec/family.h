/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The families of codes and their keys: the table that validation, help and GRC all read. */
#ifndef PHYFEC_FAMILY_H
#define PHYFEC_FAMILY_H

#include <phyfec/api.h>

PHYFEC_BEGIN_API

#define PHYFEC_MAX_DESCRIPTION 16384 /* characters */
#define PHYFEC_MAX_KEY_GROUPS 4

typedef enum {
    PHYFEC_KEY_INTEGER, /* decimal or 0x, from `min` to `max`; or one of `choices` */
    PHYFEC_KEY_OCTAL,   /* the same in octal */
    PHYFEC_KEY_REAL,    /* a decimal or a fraction, from `min` to `max`; or one of `choices` */
    PHYFEC_KEY_CHOICE,  /* one of `choices` */
    PHYFEC_KEY_TEXT,    /* a form that the family checks itself */
    PHYFEC_KEY_FILE     /* a path: keeps its case, and may be quoted */
} phyfec_key_type;

typedef struct {
    const char *name;
    const char *label; /* a few words with the unit, for GRC */
    phyfec_key_type type;
    double min, max;
    const char *choices;  /* "a|b|c", or NULL */
    const char *fallback; /* the default; NULL where there is none or the family works it out */
    const char *example;  /* of a required key: a value that works with the other examples */
    bool required;
    bool receiver; /* the encoder ignores it */
    bool list;     /* takes several values joined by '+' */
    const char *help;
} phyfec_key;

typedef struct {
    const char *name;
    const char *title;
    const char *help;
    /* Read these through phyfec_family_key. Each group ends with a key that has no name. */
    const phyfec_key *key_groups[PHYFEC_MAX_KEY_GROUPS];
} phyfec_family;

/* Each returns NULL past the last one. */
const phyfec_family *phyfec_family_at(size_t index);
const phyfec_key *phyfec_family_key(const phyfec_family *family, size_t index);

PHYFEC_END_API
#endif
