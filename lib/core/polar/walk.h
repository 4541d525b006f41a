/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The ways to walk a decoding tree. All use min-sum on LLRs that are negative for 1: int16 in
 * a list, int8 otherwise. */
#ifndef PHYFEC_POLAR_WALK_H
#define PHYFEC_POLAR_WALK_H

#include "polar/tree.h"

#include <stdatomic.h>

#define POLAR_MAX_LIST 1024

/* Lists up to this one take the same lanes, and so nearly the same time. */
#define POLAR_SHORT_LIST 8
#define POLAR_MOST_LISTS (MOST_LANES / 2 / POLAR_SHORT_LIST) /* that are walked together */

/* A path this much worse than the best has no chance, and metrics may stop counting there. */
#define POLAR_HORIZON 1023

/* The lanes that a list takes: half a vector, or whole ones. */
static inline size_t polar_width(size_t list) { return list <= 8 ? 8 : round_up(list, 16); }

/* A row has one int16 for each lane, and fills whole vectors. */
static inline size_t polar_row_length(size_t width) { return size_max(width, 16); }

typedef struct {
    const uint8_t *tree;
    unsigned stages;
    const atomic_bool *stop; /* or NULL; once it is set the walk ends soon, with no result */

    int8_t *input; /* one frame's LLRs */

    /* The current node's LLRs at each stage: those of a single path, and those with a lane for
     * each path or frame. The int8 walks use the same buffers as bytes. */
    int16_t *shared[POLAR_MAX_STAGES + 1];
    int16_t *lanes[POLAR_MAX_STAGES + 1];

    size_t list, width;
    int16_t *words;  /* rows of partial sums, at last the codeword */
    int16_t *metric; /* a row, unsigned */
    int16_t *unused; /* a row: -1 in the first width - list lanes */
    int16_t *sums;   /* a row: the parity bits' running sums, one a bit */
} polar_walk;

static inline bool polar_is_stopped(const polar_walk *walk)
{
    return walk->stop && atomic_load_explicit(walk->stop, memory_order_relaxed);
}

typedef struct {
    /* Leaves `list` paths in `words` and `metric`. */
    void (*decode)(polar_walk *walk);

    /* Takes the best path left off the list. Returns how much worse than the best of all it is, or
     * POLAR_HORIZON or more if none with a chance remains. */
    unsigned (*take_best)(polar_walk *walk, uint32_t *codeword);
} polar_list_kernels;

typedef struct {
    size_t frames;
    /* As `decode` above, from the soft values of so many frames. Each has POLAR_SHORT_LIST lanes of
     * every row. */
    void (*decode)(polar_walk *walk, const int8_t *const *frames);
} polar_lists_kernels;

typedef struct {
    /* Successive cancellation of one frame, on a tree without parity bits. */
    void (*decode)(const polar_walk *walk, uint32_t *codeword);
} polar_single_kernels;

typedef struct {
    size_t frames;
    /* The same results for so many frames, which lie `soft_pitch` and `word_pitch` apart. */
    void (*decode)(const polar_walk *walk, const int8_t *soft, size_t soft_pitch,
                   uint32_t *codewords, size_t word_pitch);
} polar_batch_kernels;

KERNEL_DECLARE(polar_list_kernels, polar_list);
KERNEL_DECLARE(polar_lists_kernels, polar_lists);
KERNEL_DECLARE(polar_single_kernels, polar_single);
KERNEL_DECLARE(polar_batch_kernels, polar_lockstep);

#endif
