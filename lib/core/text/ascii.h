/* SPDX-License-Identifier: GPL-3.0-or-later */
/* UTF-8, UTF-16, UTF-32 or a Western code page, as plain ASCII with one kind of line end. */
#ifndef PHYFEC_TEXT_ASCII_H
#define PHYFEC_TEXT_ASCII_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GROUP_SPACE '\1' /* a no-break or thin space, which may part thousands */
#define ASCII_HELD 4

/* Zero is a new one. */
typedef struct {
    uint8_t held[ASCII_HELD];
    size_t count, unit; /* the latter in bytes, or 0 until the encoding is known */
    bool big_endian, after_return;
} ascii_decoder;

/* Writes at most `size` + ASCII_HELD characters, and returns how many. One that has no ASCII form
 * becomes '?'. A `size` of 0 ends the text. */
size_t ascii_decode(ascii_decoder *d, const uint8_t *bytes, size_t size, char *out);

/* The bytes of a blank that pasting brings, or of a byte-order mark, if UTF-8 `text` starts with
 * one; else 0. */
size_t ascii_pasted_blank(const char *text);

static inline bool is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool is_letter(int c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

#endif
