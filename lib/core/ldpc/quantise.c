/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders' corrections to min-sum are in LLRs, but the input's scale is unknown. It matters
 * only on frames near the code's threshold, and there the code's rate says how large true LLRs are.
 *
 * A first scale comes from the mean magnitude, as for BPSK in white noise. Fading and QAM add large
 * values that lift the mean and say little more, so the weak values come out too small. That shows
 * as more doubt than a decodable frame has, and the scale is then raised until the doubt is as
 * usual. */
#include "ldpc/quantise.h"

#include "base/sizes.h"

#include <float.h>
#include <math.h>

#define SURE (SOFT_SURE * LDPC_UNIT)
#define MOST_ROUNDS 60 /* of up to four times each, which spans the floats */

typedef struct {
    const soft_kernels *kernels;
    const int8_t *values;
    size_t count;
    float known;
} frame;

static float doubt(const frame *f, int sure)
{
    return 1 - (float)f->kernels->clipped_sum(f->values, f->count, sure) / ((float)sure * f->known);
}

/* The magnitude that would have to count as sure, down to a quarter of the usual one. */
static int find_sure(const frame *f, soft_threshold usual)
{
    int low = SURE / 4, high = SURE;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(doubt(f, middle) > usual.doubt ? &high : &low) = middle;
    }
    return low;
}

soft_level ldpc_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                         size_t information_bits, int8_t *out)
{
    soft_level level = kernels->measure(soft, count);
    const frame f = {kernels, out, count, (float)size_max(level.known, information_bits)};
    const soft_threshold usual = soft_threshold_at((float)information_bits / f.known);
    const bool fitting = soft.type != SOFT_LLR && level.known >= information_bits;
    level.typical = soft.type == SOFT_LLR ? usual.mean : level.typical;
    kernels->quantise(soft, count, level, LDPC_UNIT * usual.mean, LDPC_LIMIT, out);
    for (int round = 0, sure = SURE / 4; fitting && sure == SURE / 4 && round < MOST_ROUNDS &&
                                         doubt(&f, SURE) > 1.08f * usual.doubt;
         round++) {
        sure = find_sure(&f, usual);
        level.typical = fmaxf(level.typical * (float)sure / SURE, FLT_TRUE_MIN);
        kernels->quantise(soft, count, level, LDPC_UNIT * usual.mean, LDPC_LIMIT, out);
    }
    return level;
}
