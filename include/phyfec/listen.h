/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Receivers for what is on the air: the broadcasts of LTE and 5G cells, and Wi-Fi packets.
 * docs/listening.md lists the frames and their fields.
 *
 * A sample is two floats, real part first. An object serves one thread at a time. It allocates
 * while it runs, whenever a frame needs a code that it has not used of late. */
#ifndef PHYFEC_LISTEN_H
#define PHYFEC_LISTEN_H

#include <phyfec/code.h>

PHYFEC_BEGIN_API

typedef enum {
    PHYFEC_FIELD_INTEGER,
    PHYFEC_FIELD_REAL,
    PHYFEC_FIELD_FLAG,
    PHYFEC_FIELD_TEXT
} phyfec_field_type;

/* Something read from a frame or measured on it, under its name in metadata and JSON. */
typedef struct {
    const char *name;
    phyfec_field_type type;
    double number;
    char text[24];
} phyfec_field;

/* The pointers live until the handler returns. Later releases may add to the end. */
typedef struct {
    const char *channel; /* "bch", "dci", "sib" or "psdu" */
    bool accepted;
    const char *verdict; /* a phyfec_verdict_name, or why the frame was not decoded */
    int64_t start;       /* in samples, counted from the first pushed */
    const phyfec_field *fields;
    size_t field_count;

    /* Unless it was not decoded: */
    const uint8_t *payload; /* one bit to a byte; the best guess, if rejected */
    size_t payload_bits;
    const uint8_t *bytes; /* the same, packed in the standard's order and padded with zeros */
    const char *code; /* the description that decodes `soft`; NULL if there are no soft values */
    const float *soft;
    size_t soft_count;
} phyfec_air_frame;

/* It must not call the listener. */
typedef void phyfec_air_handler(void *user, const phyfec_air_frame *frame);

typedef struct phyfec_listener phyfec_listener;

/* `standard` is "lte", "nr" or "wifi". `frequency` is the radio's in Hz, or 0 if that is unknown.
 * NULL on failure, such as a sample rate too low for the standard. */
phyfec_listener *phyfec_listener_create(const char *standard, double sample_rate, double frequency,
                                        phyfec_air_handler *handler, void *user,
                                        phyfec_error *error);

/* Takes samples at any scale from 1e-9 to 1e9, in pieces of any size, which do not change what is
 * heard. Parts that are not finite count as 0. Samples may be missing, as after an overflow. A call
 * that searches for cells takes a few tenths of a second. */
void phyfec_listener_push(phyfec_listener *listener, const float *samples, size_t count);

/* The stream has ended: reports what is left. Samples pushed after this are a new stream. */
void phyfec_listener_finish(phyfec_listener *listener);

/* Says in a sentence what was seen and what to try, or "" if a frame has been accepted, going by
 * what was pushed since the start or a call with `restart`. The text lives until the next call. */
const char *phyfec_listener_diagnose(phyfec_listener *listener, bool restart);

void phyfec_listener_destroy(phyfec_listener *listener);

PHYFEC_END_API
#endif
