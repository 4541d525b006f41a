/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A kind of rate matcher is one file in matchers/ and one row in rate_matcher.c. */
#ifndef PHYFEC_CODE_MATCHER_KIND_H
#define PHYFEC_CODE_MATCHER_KIND_H

#include "base/rate_map.h"
#include "code/keys.h"

typedef struct {
    phyfec_family about;
    rate_map *(*create)(arena *a, const key_values *keys);
} matcher_kind;

#endif
