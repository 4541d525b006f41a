/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 7.1: the broadcast channel. */
#ifndef PHYFEC_NR_BCH_H
#define PHYFEC_NR_BCH_H

#include "nr/polar_coding.h"
#include "nr/polar_table.h"

#define NR_BCH_SENT_BITS 864
#define NR_MAX_CELL 1007

typedef struct nr_bch nr_bch;

nr_polar_sizes nr_bch_sizes(void);

/* `lmax` is the number of candidate SS/PBCH blocks in a half frame: 4, 8 or 64. */
nr_bch *nr_bch_create(arena *a, unsigned cell, unsigned lmax, polar_receiver receiver);

void nr_bch_encode(nr_bch *bch, const uint8_t *payload, uint8_t *sent);

/* As polar_block_decode. */
size_t nr_bch_decode(nr_bch *bch, phyfec_soft received, size_t count, uint8_t *payload,
                     phyfec_result *results);

#endif
