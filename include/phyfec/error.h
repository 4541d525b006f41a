/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Failures. Every call that can fail takes a phyfec_error, which may be NULL. */
#ifndef PHYFEC_ERROR_H
#define PHYFEC_ERROR_H

#include <phyfec/api.h>

typedef enum {
    PHYFEC_SUCCESS = 0,
    PHYFEC_BAD_ARGUMENT, /* a description, parameter or input that breaks a rule */
    PHYFEC_BAD_FILE,     /* a file that is missing, damaged or too large */
    PHYFEC_NO_RESOURCES  /* out of memory or threads */
} phyfec_status;

typedef struct {
    phyfec_status status;
    char message[512]; /* one line that names the key, the value given and the rule */
} phyfec_error;

#endif
