/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The margin test: by how much the decoded word beats its nearest rival, as an LLR. */
#ifndef PHYFEC_GUARD_MARGIN_H
#define PHYFEC_GUARD_MARGIN_H

#include "guard/design.h"
#include "ldpc/engine.h"

/* The input's mean magnitude, and certainty. */
#define MARGIN_TYPICAL 16
#define MARGIN_LIMIT 127

/* Over the values that are not certain, each signed so that agreeing with the word is positive. */
typedef struct {
    int64_t sum, squares, certain;
} margin_moments;

typedef struct {
    margin_moments (*agree)(const int8_t *soft, const uint8_t *word, size_t n, int8_t *agreement);
    /* Writes each run of z values twice in a row, so that any turn of it can be loaded whole. */
    void (*double_blocks)(const int8_t *agreement, size_t n, size_t z, int8_t *doubled);
    /* The least sum over any turn of `count` words: for each, its ones and then their offsets. */
    int (*least_sum)(const int8_t *doubled, size_t z, const uint32_t *words, size_t count);
} margin_kernels;

KERNEL_DECLARE(margin_kernels, margin_ops);

/* The LLR of one step, for `count` values of BPSK in white noise: twice the mean over the variance.
 */
float margin_gaussian_scale(margin_moments moments, int64_t count);

typedef struct margin_test margin_test;

/* `design` may be NULL. The test borrows the engine's decoder. */
margin_test *margin_create(arena *a, ldpc_engine *engine, const guard_design *design,
                           float threshold);

/* Starts on a frame that was decoded to `word` in so many iterations, and holds it against the
 * design's words. `known` counts the values that were not 0 as received. Both arrays are arena
 * memory, and `soft` is 0 past its end. True if the frame was slow enough to call for
 * margin_challenge. */
bool margin_start(margin_test *m, const int8_t *soft, size_t known, const uint8_t *word,
                  int iterations);

/* Looks for a rival that the design does not list. `values` is what the decoder was given. */
void margin_challenge(margin_test *m, const int8_t *values, const uint8_t *word);

/* Sets the result's margin, and makes it ambiguous unless that is above the threshold. A margin
 * above both the threshold and 8 typical values is reported as the latter. */
void margin_judge(const margin_test *m, phyfec_result *result);

#endif
