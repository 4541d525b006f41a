/* SPDX-License-Identifier: GPL-3.0-or-later */
/* MAP decoding in floats, eight passes at a time: from as many start states, or over as many
 * stretches of a frame. Costs are those of trellis.h. */
#ifndef PHYFEC_CONV_MAP_H
#define PHYFEC_CONV_MAP_H

#include "conv/trellis.h"
#include "simd/dispatch.h"

#define MAP_LANES 8

typedef struct {
    float lane[MAP_LANES];
} map_row;

typedef struct {
    const conv_trellis *trellis;
    unsigned label_taps; /* on state x 2 + input: their parity is the bit that is judged */
    float nats;          /* in a unit of cost, for log-MAP; 0 for max-log-MAP */
    size_t warm_up;      /* steps before the stretch, and after it */
    size_t length;
    int first_start;       /* lane i begins and ends in this state + i; -1 for any */
    const map_row *values; /* for each output of each of those steps */
    map_row *forward;      /* room for length x states */
    map_row (*totals)[2];  /* for each step of the stretch, the cost of a 0 and of a 1 */
} map_pass;

typedef struct {
    /* With `merging`, the costs are merged into `totals`; otherwise they replace them. */
    void (*run)(const map_pass *pass, bool merging);
    /* The cost of the bit's being 0 less that of 1, over all lanes. */
    float (*gap)(const map_row totals[2], float nats);
} map_kernels;

KERNEL_DECLARE(map_kernels, map_ops);

#endif
