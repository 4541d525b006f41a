/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two ways to find the most likely words of a tail-biting code. Each begins once a frame and
 * may then fill shortlists of any sizes. A word's cost is minus its correlation with the signal.
 *
 * Whatever the signal, filling a list takes, for each start, at most one pass and a few walks
 * along the frame for each place in the list. One pass is held in memory at a time. */
#ifndef PHYFEC_CONV_SEARCH_H
#define PHYFEC_CONV_SEARCH_H

#include "conv/shortlist.h"
#include "conv/soft_output.h"
#include "conv/viterbi.h"

/* Over all start states. `capacity` is the most words that a shortlist will hold. */
typedef struct conv_exact conv_exact;
conv_exact *conv_exact_create(arena *a, const conv_trellis *trellis, size_t capacity, size_t batch);

/* Takes 1 frame, or `batch`, through the pass that settles most of them. */
void conv_exact_begin(conv_exact *search, conv_step_costs *const *costs, size_t frames);

/* Fills an empty list for one of those frames. */
void conv_exact_collect(conv_exact *search, size_t frame, conv_shortlist *list);

/* From the steps at which the soft-output decoder is surest of the state. */
typedef struct conv_surest conv_surest;
conv_surest *conv_surest_create(arena *a, const conv_trellis *trellis, size_t capacity,
                                size_t starts, conv_method method);

/* `costs` has room for two laps; only log-MAP reads the rest, as in conv_soft_input. False if the
 * signal fixes the state at no step; the one start is then a guess. */
bool conv_surest_begin(conv_surest *search, conv_step_costs *costs, const int8_t *values,
                       float unit);

/* After a begin: starts from this step alone, however unsure, as a measure of what choosing buys.
 */
void conv_surest_force(conv_surest *search, size_t step);

void conv_surest_collect(conv_surest *search, conv_shortlist *list);

#endif
