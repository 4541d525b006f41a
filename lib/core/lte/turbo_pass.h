/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A-posteriori LLRs of turbo codewords, by log-MAP in floats. */
#ifndef PHYFEC_LTE_TURBO_PASS_H
#define PHYFEC_LTE_TURBO_PASS_H

#include "base/soft_pass.h"
#include "lte/sch.h"

soft_pass *turbo_pass_create(arena *a, const turbo_code *code, int iterations);

/* For a whole transmission. The CRCs play no part. */
soft_pass *lte_sch_pass_create(arena *a, const lte_sch *sch, lte_transmission t);

#endif
