/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A payload that is not the information columns in rising order, but a linear map of them. */
#ifndef PHYFEC_LDPC_BASIS_H
#define PHYFEC_LDPC_BASIS_H

#include "ldpc/matrix.h"

typedef struct payload_basis payload_basis;

/* Payload bit i is added to the columns of list i; `parity` marks those of the n that follow. */
payload_basis *basis_create(arena *a, const index_lists *rows, const uint8_t *parity, size_t n);

/* The information bits, which last until the next call. */
const uint8_t *basis_apply(payload_basis *b, const uint8_t *payload);

/* From information bits to the payload, in place. */
void basis_undo(payload_basis *b, uint8_t *bits);

#endif
