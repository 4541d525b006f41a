/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PHYFEC_BASE_ERROR_H
#define PHYFEC_BASE_ERROR_H

#include <phyfec/error.h>
#include <stdarg.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Fills `error`, unless it is NULL, and returns `status`. */
phyfec_status error_set(phyfec_error *error, phyfec_status status, const char *format, ...)
    PRINTF_LIKE(3);

/* The same, with "subject: " in front unless `subject` is NULL. */
void error_vset(phyfec_error *error, phyfec_status status, const char *subject, const char *format,
                va_list arguments);

#endif
