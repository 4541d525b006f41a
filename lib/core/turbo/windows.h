/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the turbo decoder shares with its kernel.
 *
 * A block is cut into up to 16 windows of `length` steps, one to a lane, and row j holds step j of
 * each. The interleaver takes a whole row to another row, with its lanes in a new order. A
 * wide vector holds the rows of two blocks. */
#ifndef PHYFEC_TURBO_WINDOWS_H
#define PHYFEC_TURBO_WINDOWS_H

#include "simd/dispatch.h"
#include "turbo/code.h"

#define TURBO_LANES 16
#define TURBO_MOST_BLOCKS (MOST_LANES / 2 / TURBO_LANES)
#define TURBO_BARRED (-4096) /* the metric of a state that is ruled out */

typedef struct {
    int16_t lane[TURBO_LANES];
} turbo_row;

/* For each byte, its place in its own half of a vector, or with the top bit set, in the other. */
typedef struct {
    int8_t bytes[2 * TURBO_LANES];
} turbo_shuffle;

/* The metrics with which each window's recursion starts, from its neighbour's last one. They are
 * written a lane to the side, so each has spare lanes. */
typedef struct {
    struct {
        int16_t before, lane[TURBO_MOST_BLOCKS * TURBO_LANES], after;
    } forward[TURBO_STATES], backward[TURBO_STATES];
    turbo_row lead_in[2][TURBO_MOST_BLOCKS *
                         TURBO_STATES]; /* the last round's, where the two warm-ups start */
    int16_t closing[TURBO_MOST_BLOCKS][TURBO_STATES]; /* the last window's, from the tail */
} turbo_edges;

typedef struct {
    size_t length, windows;
    size_t lead;            /* steps of its neighbours over which a window's recursions warm up */
    const uint16_t *row_of; /* by the second decoder's row, the first's */
    const turbo_shuffle *to_second, *to_first;
    const turbo_row *syndromes; /* what each 1 adds to 16 bits of a CRC */
    turbo_row live;             /* -1 in each window's lane */

    /* These have a row of each block in turn. */
    int8_t *values[3]; /* the systematic values, and each decoder's parity */
    void *passed;      /* the systematic value, and what the last decoder added to it */
    void *beliefs;     /* -1 where the bit is taken for a 1 */
    void *mixed;       /* `passed` in the second's order */
    void *forward;     /* TURBO_STATES rows for each step */
    turbo_edges edges[2];
} turbo_windows;

typedef struct {
    bool changed; /* some belief has another sign than before */
    bool tied;    /* some belief is 0 */
    uint16_t syndrome;
} turbo_round;

typedef struct {
    size_t blocks;
    void (*begin)(turbo_windows *w);
    void (*run)(turbo_windows *w, bool second, turbo_round *of_each_block);
    void (*decide)(const turbo_windows *w, size_t block,
                   uint8_t *bits); /* with the arena's slack */
} turbo_kernels;

KERNEL_DECLARE(turbo_kernels, turbo_ops);

#endif
