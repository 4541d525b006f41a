/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The standards' rate matchers on their own, for use with other encoders and decoders. One is made
 * from a description, as a code is: "lte-conv:k=40,e=120". It keeps no state between calls. */
#ifndef PHYFEC_RATE_MATCHER_H
#define PHYFEC_RATE_MATCHER_H

#include <phyfec/error.h>
#include <phyfec/family.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

typedef struct phyfec_rate_matcher phyfec_rate_matcher;

/* The kinds of rate matcher and their keys; NULL past the last. */
const phyfec_family *phyfec_rate_matcher_kind_at(size_t index);

phyfec_rate_matcher *phyfec_rate_matcher_create(const char *description, phyfec_error *error);

size_t phyfec_rate_matcher_codeword_bits(const phyfec_rate_matcher *matcher);
size_t phyfec_rate_matcher_sent_bits(const phyfec_rate_matcher *matcher);

/* One codeword in, the bits to send out. */
void phyfec_rate_match(const phyfec_rate_matcher *matcher, const uint8_t *codeword, uint8_t *sent);

/* The reverse, at the input's scale. Repeats add up, with finite outliers clipped first at six
 * times the typical magnitude. A bit that was not sent is 0, and one that is known to be zero (a
 * filler or shortened bit) is minus infinity. */
void phyfec_rate_dematch(const phyfec_rate_matcher *matcher, phyfec_soft received, float *codeword);

void phyfec_rate_matcher_destroy(phyfec_rate_matcher *matcher);

PHYFEC_END_API
#endif
