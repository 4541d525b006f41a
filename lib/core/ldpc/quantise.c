/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders' corrections to min-sum are in LLRs, but the input's scale is unknown. It matters
 * only on frames near the code's threshold, and there the code's rate says how large true LLRs
 * are. The two curves below are fitted to BPSK in white noise at that threshold. */
#include "ldpc/quantise.h"

#include <math.h>

#define UNIT 6   /* an LLR of 1 */
#define LIMIT 63 /* low enough for a check to overrule a wild value */
#define SURE (4 * UNIT)

static float mean_llr_at_threshold(float rate) { return 0.6f + rate * (4.4f + 5 * rate * rate); }

/* The mean share by which a magnitude falls short of SURE. */
static float doubt_at_threshold(float rate) { return 0.02f + (1 - rate) * (0.92f - 0.42f * rate); }

bool ldpc_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                   size_t information_bits, int8_t *out)
{
    const soft_level level = kernels->measure(soft, count);
    const float known = (float)(level.known > information_bits ? level.known : information_bits);
    const float rate = (float)information_bits / known;
    const float target = UNIT * mean_llr_at_threshold(rate);
    kernels->quantise(soft, count, level, target, LIMIT, out);

    /* Fading and QAM add large values that lift the mean and say little more. The weak values then
     * come out too small, which shows as more doubt than a decodable frame can have. */
    const float doubt = 1 - (float)kernels->clipped_sum(out, count, SURE) / (SURE * known);
    const float excess = doubt / doubt_at_threshold(rate);
    if (excess > 1.1f)
        kernels->quantise(soft, count, level, target * fminf(excess, 4), LIMIT, out);
    return level.known >= information_bits;
}
