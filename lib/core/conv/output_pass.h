/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A-posteriori LLRs of a convolutional code's outputs, by log-MAP. */
#ifndef PHYFEC_CONV_OUTPUT_PASS_H
#define PHYFEC_CONV_OUTPUT_PASS_H

#include "base/soft_pass.h"
#include "conv/trellis.h"

/* Only the first `judged` outputs of each step are written. */
soft_pass *conv_output_pass_create(arena *a, const conv_trellis *trellis, size_t judged);

#endif
