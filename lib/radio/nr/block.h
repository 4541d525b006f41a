/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.211 7.3.3 and 7.4: one synchronisation block, from its primary signal to soft values. */
#ifndef PHYFEC_RADIO_NR_BLOCK_H
#define PHYFEC_RADIO_NR_BLOCK_H

#include "mapping/constellation.h"
#include "nr/bch.h"
#include "radio/ofdm.h"

#define NR_SYNC_CARRIERS 127
#define NR_BLOCK_CARRIERS 240
#define NR_BLOCK_SYMBOLS 4
#define NR_SYMBOL (1 + 9.0 / 128) /* with its prefix, in symbols without */

typedef struct {
    cfloat primary[3][NR_SYNC_CARRIERS];
    cfloat secondary[NR_MAX_CELL + 1][NR_SYNC_CARRIERS];
    const phyfec_constellation *qpsk;
} nr_signals;

nr_signals *nr_signals_create(arena *a);

typedef struct {
    const ofdm *ofdm;
    stretch in;
    double start;                 /* of the primary signal, after its prefix */
    double frequency;             /* of the middle carrier, in cycles a sample */
    unsigned cell, index;         /* the latter as far as the reference signal tells it: 0 to 7 */
    double signal, noise;         /* of one element, at full scale 1 */
    float soft[NR_BCH_SENT_BITS]; /* still scrambled */
} nr_block;

/* Sets the likeliest cell of a sector, other than `except`, and returns its score: a power over its
 * mean in noise. */
double nr_identify(const nr_signals *s, unsigned sector, unsigned except, nr_block *b);

/* Improves the frequency, and fills in the rest. */
void nr_demodulate(const nr_signals *s, nr_block *b);

#endif
