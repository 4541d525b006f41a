/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What fixed point and the shortcuts cost the polar decoder, against a plain floating-point list
 * decoder on the same noise. The argument scales the number of frames. */
#include "base/sizes.h"
#include "support/polar_trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const polar_trial trials[] = {
    {2048, 1008, PHYFEC_CRC_16, 32, -1.83, 8000, false, false},
    {2048, 1008, PHYFEC_CRC_16, 32, -1.83, 4000, true, false},
    {1024, 512, PHYFEC_CRC_11, 8, -1.4, 10000, false, false},
    {1024, 512, PHYFEC_CRC_NONE, 1, -0.5, 20000, false, false},
    {512, 420, PHYFEC_CRC_16, 8, 8.5, 20000, false, true},
    {512, 24, PHYFEC_CRC_NONE, 1, -11, 20000, false, false},
    {2048, 16, PHYFEC_CRC_16, 8, -18.5, 5000, false, false},
};

int main(int argc, char **argv)
{
    puts("    n payload list  Es/N0 channel reference frames  plain   fast +0.05dB  loss dB");
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        polar_trial t = trials[i];
        t.frames = (size_t)((double)t.frames * (argc > 1 ? strtod(argv[1], NULL) : 1));
        const polar_trial_errors e = polar_trial_run(&t);
        const double fast = (double)e.fast;
        printf("%5zu %7zu %4u %6.2f %7s %9s %6zu %6zu %6zu %7zu %8.3f\n", t.n, t.payload_bits,
               t.list, t.esn0_db, t.fading ? "fading" : "white", t.exact ? "exact" : "min-sum",
               t.frames, e.plain, e.fast, e.fast_helped,
               0.05 * log(fast / (double)e.plain) / log(fast / (double)e.fast_helped));
        fflush(stdout);
    }
    return 0;
}
