/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the library's other objects may ask of a code. */
#ifndef PHYFEC_CODE_CODE_H
#define PHYFEC_CODE_CODE_H

#include "code/family.h"
#include "code/scrambler.h"

/* A code on the arena's instruction set that lives as long as the arena; NULL after a failure. */
phyfec_code *code_create_in(arena *a, const char *description);

/* The state that `family` made for this code; NULL if the code is of another family. */
void *code_state(phyfec_code *code, const code_family *family);

const scrambler *code_scrambler(const phyfec_code *code);

/* Decodes one frame, and leaves the counts and the block IDs alone. */
phyfec_verdict code_try(phyfec_code *code, phyfec_soft soft, uint8_t *payload);

/* With guard=own-id, starts a payload with the ID that block `count` would have had. */
void code_write_own_id(const phyfec_code *code, uint64_t count, uint8_t *payload);

/* Whether it has polarity=any. */
bool code_finds_sign(const phyfec_code *code);

/* While this is set, infinities are the library's own and not part of the signal, so they keep
 * their sign when the signal's is turned. */
void code_own_certainties(phyfec_code *code, bool ours);

#endif
