/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The codes that a receiver has used of late, by their descriptions. */
#ifndef PHYFEC_RADIO_SHELF_H
#define PHYFEC_RADIO_SHELF_H

#include "base/arena.h"

#include <phyfec/code.h>

#define SHELF_CODES 32
#define SHELF_DESCRIPTION 256

typedef struct code_shelf code_shelf;

code_shelf *shelf_create(arena *a);

/* The code lives until SHELF_CODES others have been asked for. NULL if it cannot be made. */
phyfec_code *shelf_code(code_shelf *shelf, const char *format, ...) PRINTF_LIKE(2);

/* Why the last one could not. */
const phyfec_error *shelf_error(const code_shelf *shelf);

#endif
