/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the library's other objects may ask of a code. */
#ifndef PHYFEC_CODE_CODE_H
#define PHYFEC_CODE_CODE_H

#include "code/family.h"

/* A code on the arena's instruction set that lives as long as the arena; NULL after a failure. */
phyfec_code *code_create_in(arena *a, const char *description);

/* The state that `family` made for this code; NULL if the code is of another family. */
void *code_state(phyfec_code *code, const code_family *family);

#endif
