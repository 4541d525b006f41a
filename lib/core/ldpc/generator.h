/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Codes that are given by a generator matrix. */
#ifndef PHYFEC_LDPC_GENERATOR_H
#define PHYFEC_LDPC_GENERATOR_H

#include "ldpc/matrix.h"

#define GENERATOR_MAX_COLUMNS 8192

/* Checks for the same code, as light as a bounded search finds them. Refuses dependent rows. */
ldpc_matrix *generator_checks(arena *a, const ldpc_matrix *g);

/* For each row, a column that has a one there alone. False if some row has none. */
bool generator_identity(const ldpc_matrix *g, uint16_t *columns);

#endif
