/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A lane is one value of payload bits 5 to 7, and a group one of bits 8 to 10. */
#include "nr/short_block.h"
#include "simd/simd.h"

#include <float.h>

SIMD_INLINE void transform(vf32 *bins)
{
    UNROLL
    for (size_t span = 1; span < SHORT_BINS; span *= 2) {
        UNROLL
        for (size_t pair = 0; pair < SHORT_BINS / 2; pair++) {
            const size_t i = pair / span * 2 * span + pair % span;
            const vf32 low = bins[i], high = bins[i + span];
            bins[i] = low + high;
            bins[i + span] = low - high;
        }
    }
}

static unsigned find_word(const short_search *s, float score)
{
    for (unsigned i = 0; i < s->groups * SHORT_BINS; i++) {
        const unsigned group = i / SHORT_BINS, bin = i % SHORT_BINS;
        const uint32_t lanes =
            vi32_signs(vf32_eq(vf32_load(s->scores[group][bin]), vf32_splat(score)));
        if (lanes)
            return (group * SHORT_LANES + (unsigned)__builtin_ctz(lanes)) * SHORT_BINS + bin;
    }
    return 0;
}

static short_choice search(short_search *s, const float *values)
{
    vf32 best = vf32_splat(-FLT_MAX), second = best;
    for (size_t group = 0; group < s->groups; group++) {
        vf32 bins[SHORT_BINS] = {{0}};
        for (size_t i = 0; i < NR_SHORT_LENGTH; i++)
            bins[s->rows[i] % SHORT_BINS] -= values[i] * vf32_load(s->signs[group][i]);
        transform(bins);
        for (size_t bin = 0; bin < SHORT_BINS; bin++) {
            const vf32 score = bins[bin] + vf32_load(s->barred[group][bin]);
            vf32_store(s->scores[group][bin], score);
            second = vf32_max(second, vf32_min(best, score));
            best = vf32_max(best, score);
        }
    }
    short_choice choice = {-FLT_MAX, -FLT_MAX, 0};
    for (size_t lane = 0; lane < SHORT_LANES; lane++) {
        const float rival = best[lane] > choice.best ? choice.best : best[lane];
        choice.best = best[lane] > choice.best ? best[lane] : choice.best;
        choice.second = rival > choice.second ? rival : choice.second;
        choice.second = second[lane] > choice.second ? second[lane] : choice.second;
    }
    choice.word = find_word(s, choice.best);
    return choice;
}

const short_kernels KERNEL(short_ops) = {search};
