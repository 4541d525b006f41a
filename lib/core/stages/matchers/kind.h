/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A kind of rate matcher is one file here and one row in stages/rate_matcher.c. */
#ifndef PHYFEC_STAGES_MATCHERS_KIND_H
#define PHYFEC_STAGES_MATCHERS_KIND_H

#include "base/rate_map.h"
#include "keys/keys.h"

typedef struct {
    phyfec_family about;
    rate_map *(*create)(arena *a, const key_values *keys);
} matcher_kind;

#endif
