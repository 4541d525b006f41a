/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem's own resampler beside one made of VOLK's dot product, in ns an output. */
#include "radio/filter.h"
#include "radio/vector.h"

#include <stdio.h>
#include <time.h>

enum { COUNT = 4096, ROUNDS = 5000, LENGTH = 2 * INTERPOLATOR_REACH, PHASES = 256 };

static cfloat in[COUNT + 4 * LENGTH], out[COUNT];
static float taps[PHASES][LENGTH];

static double per_output(clock_t start)
{
    return 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / COUNT / ROUNDS;
}

int main(void)
{
    arena *a = arena_create("bench", PHYFEC_ISA_AUTO, NULL);
    const pulse_filter *filter = a ? interpolator_create(a) : NULL;
    if (!filter)
        return 2;
    const double step = 1 + 20e-6;
    clock_t start = clock();
    for (int round = 0; round < ROUNDS; round++)
        KERNEL_PICK(filter_ops, arena_isa(a))->resample(filter, in, LENGTH, step, COUNT, out);
    printf("ours  %.1f\n", per_output(start));
    start = clock();
    for (int round = 0; round < ROUNDS; round++)
        for (size_t i = 0; i < COUNT; i++) {
            const size_t at = (size_t)((double)i * step * PHASES);
            volk_32fc_32f_dot_prod_32fc(out + i, in + at / PHASES, taps[at % PHASES], LENGTH);
        }
    printf("VOLK  %.1f\n", per_output(start));
    arena_destroy(a);
    return 0;
}
