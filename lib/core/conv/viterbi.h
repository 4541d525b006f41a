/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Viterbi algorithm in the pieces from which the searches are built. */
#ifndef PHYFEC_CONV_VITERBI_H
#define PHYFEC_CONV_VITERBI_H

#include "conv/trellis.h"
#include "simd/dispatch.h"

#define CONV_ANY_STATE (-1)
#define CONV_BARRED 8192 /* the metric of a start that is ruled out */

/* Frames that the kernels take together, so that one's arithmetic fills the other's waits. */
#define CONV_BATCH 2

#define CONV_LEAST_COMPACT 240 /* steps */
#define CONV_STRETCH 48        /* steps between renormalisations */

typedef struct {
    int32_t magnitude; /* the sum of |soft| */
    size_t known;      /* how many are not 0 */
} conv_signal;

typedef struct {
    int16_t value;
    uint16_t state; /* the first that has it */
    bool alone;     /* no other has */
} conv_least;

/* The Viterbi recursion, from step 0. */
typedef struct {
    const conv_step_costs *costs;
    int start; /* the one state that paths may leave from, or CONV_ANY_STATE */

    /* For each step, a row with the even states and then the odd: the cost of coming from the high
     * state less that from the low. */
    int16_t *deltas;
    /* Or half a row, the high states' metrics less the low states' before the step, in its layout;
     * the buffer's other half is then the trace's to work in. */
    bool compact;

    /* The cheapest path into state s costs offset + ends[s]. There is room for 16 at least. */
    int16_t *ends;
    int32_t offset;
    conv_least best;
} conv_pass;

/* Long frames gain more from storing half than they lose in tracing back. */
static inline bool conv_suits_compact(const conv_trellis *trellis)
{
    return trellis->tuned && trellis->outputs < CONV_MAX_OUTPUTS &&
           trellis->steps >= CONV_LEAST_COMPACT;
}

/* `layout` is that of the step's phase. */
static inline int conv_compact_delta(const conv_layout *layout, const int16_t *row,
                                     const conv_step_costs *step, size_t spot_after)
{
    return row[layout->butterfly_into[spot_after]] +
           2 * step->label[layout->label_into[spot_after]];
}

static inline int conv_delta(const conv_trellis *trellis, const conv_pass *pass, size_t step,
                             size_t state_after)
{
    const size_t states = trellis->states;
    if (!pass->compact)
        return pass->deltas[step * states + conv_place(state_after, states)];
    return conv_compact_delta(trellis->drifting + step % CONV_PHASES,
                              pass->deltas + step * (states / 2), pass->costs + step,
                              trellis->drifting[(step + 1) % CONV_PHASES].spot_of[state_after]);
}

/* Leaving a path at a step for the branch that lost there: the extra cost above the step, so that
 * detours compare by cost and no two of a path are equal. The first `memory` steps have none, as
 * their other branch changes the start state. */
typedef uint32_t conv_detour;
#define CONV_NO_DETOUR UINT32_MAX
#define CONV_DETOUR_STEP_BITS 18

static inline conv_detour conv_detour_at(size_t step, int delta)
{
    return (conv_detour)(delta < 0 ? -delta : delta) << CONV_DETOUR_STEP_BITS | (conv_detour)step;
}

static inline int32_t conv_detour_cost(conv_detour d) { return d >> CONV_DETOUR_STEP_BITS; }
static inline size_t conv_detour_step(conv_detour d) { return d % (1 << CONV_DETOUR_STEP_BITS); }

/* A survivor, followed back to step 0. */
typedef struct {
    const conv_pass *pass;
    uint64_t *word;      /* the bits before the starting step are replaced */
    unsigned state;      /* where to start from; afterwards, the state before step 0 */
    conv_detour nearest; /* the cheapest on the way */
} conv_trace;

typedef struct {
    /* `soft` is followed by 32 zeros; `costs` has room for one step more. */
    conv_signal (*prepare)(const conv_trellis *trellis, const int8_t *soft, conv_step_costs *costs);

    /* `count` is 1 or CONV_BATCH. A pass ends just before step `end`, which is at least `memory`.
     */
    void (*run)(const conv_trellis *trellis, size_t end, conv_pass *passes, size_t count);

    /* Of one value a state, laid out as `ends`. */
    conv_least (*least)(const int16_t *values, unsigned states);

    /* For the best path alone, of a tuned trellis with fewer than four outputs: moves `metrics` on
     * by so many steps. Bit s of a step's decisions says that state s is best reached from the high
     * state. */
    void (*decide)(const conv_trellis *trellis, const conv_step_costs *costs, size_t steps,
                   int16_t *metrics, uint64_t *decisions);
} viterbi_kernels;

struct conv_tuned_kernels {
    void (*find_orders)(conv_layout drifting[CONV_PHASES]); /* fills in `states` */
    /* As above, but for `best`. */
    void (*run)(const conv_trellis *trellis, size_t end, conv_pass *passes, size_t count);
};

typedef struct {
    /* Starts where `run` ends. */
    void (*trace)(const conv_trellis *trellis, size_t end, conv_trace *traces, size_t count);
} trace_kernels;

KERNEL_DECLARE(viterbi_kernels, viterbi_ops);
KERNEL_DECLARE(conv_tuned_kernels, conv_tuned_ops);
KERNEL_DECLARE(trace_kernels, trace_ops);

#endif
