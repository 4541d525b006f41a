/* SPDX-License-Identifier: GPL-3.0-or-later */
/* BPSK to 256-QAM as in TS 38.211 5.1: Gray labelled, of unit mean energy, with bit 0 on the
 * positive side. BPSK lies on the diagonal, at (1 - 2b)(1 + j) / sqrt 2.
 *
 * A symbol is two floats, real part first. An object is never written after it is made, so threads
 * may share one. */
#ifndef PHYFEC_CONSTELLATION_H
#define PHYFEC_CONSTELLATION_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

typedef struct phyfec_constellation phyfec_constellation;

/* The bits a symbol of "bpsk", "qpsk", "16qam", "64qam" or "256qam", in either letter case and with
 * or without a hyphen; 0, with the failure in `error`, for any other name. */
unsigned phyfec_modulation_bits(const char *name, phyfec_error *error);

/* The inverse; NULL unless `bits_per_symbol` is 1, 2, 4, 6 or 8. */
const char *phyfec_modulation_name(unsigned bits_per_symbol);

/* NULL on failure. */
phyfec_constellation *phyfec_constellation_create(unsigned bits_per_symbol, phyfec_error *error);

/* Any 2 to 256 points, a power of two. A symbol's bits, the first the highest, number its point.
 * Its demapper is several times slower. */
phyfec_constellation *phyfec_constellation_create_from(const float *points, size_t count,
                                                       phyfec_error *error);

/* count x bits_per_symbol bytes in, of which only the lowest bit is read; `count` symbols out. */
void phyfec_constellation_map(const phyfec_constellation *constellation, const uint8_t *bits,
                              size_t count, float *symbols);

/* `count` symbols in; count x bits_per_symbol LLRs out, ln P(1) / P(0), summed over all points.
 * Beyond a magnitude of 80 only the nearest points count, which is right to within 1%.
 *
 * `variance` is that of the complex noise, N0 / Es. LLRs are always finite: a variance of 0 is read
 * as 1e-12, and one that is negative, infinite or NaN gives erasures (0), as does a symbol with a
 * part that is not finite. */
void phyfec_constellation_demap(const phyfec_constellation *constellation, const float *symbols,
                                size_t count, float variance, float *llrs);

/* The same with one variance a symbol. */
void phyfec_constellation_demap_each(const phyfec_constellation *constellation,
                                     const float *symbols, size_t count, const float *variances,
                                     float *llrs);

/* The likeliest noise variance of symbols at the constellation's own scale, from the symbols
 * alone. Those that are not finite are left out; NaN if none is left. */
float phyfec_constellation_estimate_variance(const phyfec_constellation *constellation,
                                             const float *symbols, size_t count);

void phyfec_constellation_destroy(phyfec_constellation *constellation);

PHYFEC_END_API
#endif
