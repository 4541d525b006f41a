/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulator's noise against the normal distribution, far into the tails, and its speed. */
#include "sim/noise.h"
#include "support/channel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BLOCK 4096
#define FIRST_BIN 4 /* deviations */
#define BINS 6

static void count_tails(const float *x, double *beyond)
{
    for (int i = 0; i < BLOCK; i += 256) {
        int any = 0;
        for (int j = 0; j < 256; j++)
            any |= fabsf(x[i + j]) > FIRST_BIN;
        for (int j = 0; any && j < 256; j++)
            for (int bin = 0; bin < BINS && fabsf(x[i + j]) > FIRST_BIN + 0.5 * bin; bin++)
                beyond[bin]++;
    }
}

int main(int argc, char **argv)
{
    const uint64_t streams = (uint64_t)((argc > 1 ? strtod(argv[1], NULL) : 2e10) / BLOCK);
    phyfec_isa isa = PHYFEC_ISA_AUTO;
    if (phyfec_isa_resolve(&isa, NULL) != PHYFEC_SUCCESS)
        return 2;
    static float x[BLOCK];
    double beyond[BINS] = {0};
    const double start = cpu_seconds(), samples = (double)streams * BLOCK;
    for (uint64_t stream = 0; stream < streams; stream++) {
        noise_source source;
        noise_seed(&source, 1, stream);
        KERNEL_PICK(noise_ops, isa)->gaussian(&source, BLOCK, x);
        count_tails(x, beyond);
    }
    printf("%.3g samples on %s, %.2f ns each with the counting\n", samples, phyfec_isa_name(isa),
           (cpu_seconds() - start) / samples * 1e9);
    for (int bin = 0; bin < BINS; bin++)
        printf("beyond %.1f deviations: %.0f, expected %.1f\n", FIRST_BIN + 0.5 * bin, beyond[bin],
               samples * erfc((FIRST_BIN + 0.5 * bin) / sqrt(2)));
    return 0;
}
