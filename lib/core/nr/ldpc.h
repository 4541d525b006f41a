/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 5.3.2: the LDPC code. */
#ifndef PHYFEC_NR_LDPC_H
#define PHYFEC_NR_LDPC_H

#include "ldpc/qc_decoder.h"

#define NR_LDPC_PUNCTURED 2 /* block columns at the start that are never sent */
#define NR_LDPC_CORE_ROWS 4
#define NR_LDPC_MAX_Z 384

/* The least lifting size of table 5.3.2-1 that is at least `z`, or 0 if there is none. */
size_t nr_lifting_size_from(size_t z);

/* For base graph 1 or 2 and a valid lifting size. */
qc_matrix *nr_ldpc_matrix(arena *a, size_t base_graph, size_t z);

qc_decoder *nr_ldpc_decoder(arena *a, const qc_matrix *h);

#endif
