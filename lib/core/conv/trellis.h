/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A tail-biting convolutional code and its trellis. A terminated code is one whose last `memory`
 * inputs are 0, so that its only ring is that of state 0.
 *
 * A recursive encoder has the trellis of the plain one, whose input is then what enters the
 * register's cells: the true input divided by the feedback polynomial.
 *
 * A state is the last `memory` input bits, the newest lowest. Butterfly j joins the states j (low)
 * and j + states / 2 (high) to the states 2j (even, input 0) and 2j + 1 (odd, input 1). */
#ifndef PHYFEC_CONV_TRELLIS_H
#define PHYFEC_CONV_TRELLIS_H

#include "base/arena.h"

#define CONV_MIN_MEMORY 2
#define CONV_MAX_MEMORY 8
#define CONV_MAX_STATES (1 << CONV_MAX_MEMORY)
#define CONV_MAX_OUTPUTS 4
#define CONV_MAX_PAYLOAD 131072
#define CONV_LANES 16 /* butterflies in a vector */

/* An antipodal code of this memory has kernels of its own. */
#define CONV_TUNED_MEMORY 6
#define CONV_TUNED_STATES (1 << CONV_TUNED_MEMORY)
#define CONV_PHASES 5 /* steps after which a drifting order of the states returns */

enum { LOW_TO_EVEN, LOW_TO_ODD, HIGH_TO_EVEN, HIGH_TO_ODD, BUTTERFLY_BRANCHES };

/* The most significant bit of the longest polynomial taps the newest input. */
typedef struct {
    size_t count;
    unsigned taps[CONV_MAX_OUTPUTS];
    unsigned feedback; /* of a recursive encoder; else 0 */
    unsigned inverted; /* bit i is set if output i is */
    bool terminated;
} conv_polynomials;

/* The cost of a branch is the sum of its soft values, each negated where the branch sends a 1. A
 * step's table holds the eight labels whose fourth output is 0; the others are their negations. */
typedef struct {
    int16_t label[8];
} conv_step_costs;

/* Where one branch of 16 butterflies finds its cost in a step's table. */
typedef struct {
    int8_t bytes[2 * CONV_LANES];
    int16_t sign[CONV_LANES];
} conv_branch_lookup;

/* An order of a tuned trellis's states, with the low ones in its first half. */
typedef struct {
    _Alignas(64) int8_t bytes[CONV_TUNED_STATES]; /* the lookups from low to even, end to end */
    int16_t signs[CONV_TUNED_STATES / 2];
    int16_t states[CONV_TUNED_STATES];
    /* A state's spot is twice the place of its butterfly, and one more if it is the high one. */
    uint8_t spot_of[CONV_TUNED_STATES];
    /* By a state's spot after the step: the butterfly into it, and the label from its high state.
     */
    uint8_t butterfly_into[CONV_TUNED_STATES], label_into[CONV_TUNED_STATES];
} conv_layout;

typedef struct conv_tuned_kernels conv_tuned_kernels;

typedef struct {
    conv_layout natural, drifting[CONV_PHASES];
    const conv_tuned_kernels *tuned; /* or NULL, and then there are no layouts */
    conv_branch_lookup lookup[CONV_MAX_STATES / 2 / CONV_LANES][BUTTERFLY_BRANCHES];
    uint8_t sent[2 * CONV_MAX_STATES][CONV_MAX_OUTPUTS]; /* by state x 2 + input */
    uint8_t low_place[CONV_MAX_STATES]; /* by a state's place: that of the low state before it */
    /* By the state in which the recursion ends from 0, the one from which it bites its tail. */
    uint8_t circulation[CONV_MAX_STATES];
    unsigned input_taps; /* on state x 2 + cell: their parity is the true input. 1 if plain */
    size_t steps, outputs;
    unsigned memory, states;
    bool terminated;
    bool antipodal; /* every polynomial taps both ends, so a butterfly has one cost, + or - */
} conv_trellis;

/* A state's place in a row that holds the even states and then the odd. */
static inline size_t conv_place(size_t state, size_t states)
{
    return state % 2 * (states / 2) + state / 2;
}

/* Refuses polynomials that are impossible or catastrophic, a frame shorter than the memory, and one
 * that a recursive encoder cannot tail-bite. A tail comes on top of `steps`. */
conv_trellis *conv_trellis_create(arena *a, const conv_polynomials *polynomials, size_t steps);

/* Between a recursive encoder's input and its cells, in place. Nothing, for a plain one. */
void conv_input_to_cells(const conv_trellis *trellis, uint8_t *bits);
void conv_cells_to_input(const conv_trellis *trellis, uint8_t *bits);

/* `steps` cells in, steps x outputs out. */
void conv_encode(const conv_trellis *trellis, const uint8_t *bits, uint8_t *coded);

/* A word is a frame's input bits, packed as in base/bits.h. */
static inline size_t conv_word_size(const conv_trellis *trellis)
{
    return (trellis->steps + 63) / 64;
}

static inline unsigned conv_word_bit(const uint64_t *word, size_t index)
{
    return word[index / 64] >> index % 64 & 1;
}

/* The state in which a word enters `step`, which may be from 0 to `steps`. */
unsigned conv_state_before(const conv_trellis *trellis, const uint64_t *word, size_t step);

#endif
