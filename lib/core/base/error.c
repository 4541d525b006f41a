/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/error.h"

#include <stdio.h>

void error_vset(phyfec_error *error, phyfec_status status, const char *subject, const char *format,
                va_list arguments)
{
    if (!error)
        return;
    error->status = status;
    const int used =
        subject ? snprintf(error->message, sizeof error->message, "%.64s: ", subject) : 0;
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, arguments);
    /* The message quotes the user's text and must stay one line. */
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
}

phyfec_status error_set(phyfec_error *error, phyfec_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_vset(error, status, NULL, format, arguments);
    va_end(arguments);
    return status;
}
