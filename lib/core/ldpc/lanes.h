/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What batch.c plans and its kernel runs: any matrix, a row at a time, with a frame in each lane.
 */
#ifndef PHYFEC_LDPC_LANES_H
#define PHYFEC_LDPC_LANES_H

#include "ldpc/check_rule.h"
#include "simd/dispatch.h"

/* Rows that follow each other and have one degree. A quasi-cyclic matrix, whose rule is min-sum,
 * lists only the edges of a run's first row: each further row lies one column on. */
typedef struct {
    uint32_t rows, degree; /* a leaf apart */
    int32_t leaf;          /* the offset of the first row's, or -1 */
} lane_run;

typedef struct {
    check_rule rule;
    size_t n, core_bits, run_count;
    lane_run *runs;
    uint32_t *edges;    /* offsets into `posteriors`, row after row */
    int8_t *posteriors; /* a vector for each column, rounded up to whole vectors of those */
    int8_t *messages;   /* and for each edge */
    uint8_t *bits;      /* and for each eight columns */

    /* A quasi-cyclic matrix's checks without a leaf are tested on sets of lanes, many at a time. */
    size_t z, turned_layers;
    uint8_t *ones;   /* for each core column, the lanes in which it is 1 */
    uint8_t *rings;  /* each block of those twice over, so that any turn of it is in one piece */
    uint32_t *turns; /* each layer's degree and then its edges' offsets into `rings` */
} lane_plan;

/* Sets of lanes are bit masks. */
typedef struct {
    size_t lanes;
    /* Gives some of these lanes their frames, from arena memory. Returns the rest. */
    uint64_t (*enter)(const lane_plan *p, uint64_t lanes, const int8_t *const *frame_of_lane);
    void (*iterate)(const lane_plan *p, uint64_t entered);
    /* Fills in `bits`, and returns those of `lanes` in which every check holds and no core bit is
     * undecided. */
    uint64_t (*decide)(const lane_plan *p, uint64_t lanes);
} lane_kernels;

KERNEL_DECLARE(lane_kernels, lane_ops);

#endif
