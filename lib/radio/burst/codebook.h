/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The codes that a receiver knows, and the bursts that wait for theirs. Both ends of a link are
 * seldom told of a new code at the same instant; waiting makes the order harmless. */
#ifndef PHYFEC_RADIO_BURST_CODEBOOK_H
#define PHYFEC_RADIO_BURST_CODEBOOK_H

#include "base/arena.h"
#include "radio/burst/header.h"

#include <phyfec/burst.h>

typedef struct codebook codebook;

codebook *codebook_create(arena *a, phyfec_burst_listener *listener, void *user);

/* Also decodes the bursts that waited for this code. */
phyfec_status codebook_add(codebook *book, const char *description, phyfec_error *error);

/* Decodes a burst, or keeps it waiting, and tells the listener. */
void codebook_deliver(codebook *book, const burst_header *header, const float *soft,
                      phyfec_burst *burst);

/* Gives up on every burst that waits. */
void codebook_flush(codebook *book);

#endif
