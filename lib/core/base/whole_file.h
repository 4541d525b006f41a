/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PHYFEC_BASE_WHOLE_FILE_H
#define PHYFEC_BASE_WHOLE_FILE_H

#include "base/arena.h"

#define WHOLE_FILE_MAX_MIB 64

/* The bytes of an ordinary file, which the caller frees; NULL after a failure. */
void *whole_file_read(arena *a, const char *path, size_t *size);

/* The end of a long path, so that a message has room for the reason. */
const char *shown_path(const char *path);

#endif
