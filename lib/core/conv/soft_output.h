/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A soft value for each bit of a tail-biting frame, by any of three methods. */
#ifndef PHYFEC_CONV_SOFT_OUTPUT_H
#define PHYFEC_CONV_SOFT_OUTPUT_H

#include "conv/trellis.h"

typedef enum { CONV_MAX_LOG_MAP, CONV_LOG_MAP, CONV_SOVA } conv_method;
#define CONV_METHOD_NAMES "max-log-map|log-map|sova"

typedef struct conv_soft_output conv_soft_output;

/* For a search, which judges the register's cells and warms up round the ring. Otherwise it judges
 * the encoder's input, and the MAP methods are exact on frames of up to 8 x memory bits. */
conv_soft_output *conv_soft_output_create(arena *a, const conv_trellis *trellis, conv_method method,
                                          bool for_search);

/* Log-MAP then judges the parity of these taps on state x 2 + cell, such as an output's. */
void conv_soft_output_judge(conv_soft_output *decoder, unsigned taps);

typedef struct {
    const int8_t *values;
    const float *unrounded; /* the same; or NULL */
    const conv_step_costs *costs;
    float unit; /* the LLR of a value of 1 */
} conv_soft_input;

/* For each bit, the cost of a 0 less that of a 1: twice its LLR, at the scale of the values. */
void conv_soft_output_run(conv_soft_output *decoder, const conv_soft_input *in, float *gaps);

#endif
