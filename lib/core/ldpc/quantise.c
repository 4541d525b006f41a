/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders' corrections to min-sum are in LLRs, but the input's scale is unknown. It matters
 * only on frames near the code's threshold, and there the code's rate says how large true LLRs are.
 *
 * A first scale comes from the mean magnitude, as for BPSK in white noise. Fading and QAM add large
 * values that lift the mean and say little more, so the weak values come out too small. That shows
 * as more doubt (the mean share by which a magnitude falls short of a sure one) than a decodable
 * frame has, and the scale is then raised until the doubt is as usual. */
#include "ldpc/quantise.h"

#define UNIT 6   /* an LLR of 1 */
#define LIMIT 63 /* low enough for a check to overrule a wild value */
#define SURE (4 * UNIT)

typedef struct {
    float mean, doubt;
} threshold;

/* What true LLRs are like for BPSK in white noise, near the threshold of a code of this rate. */
static threshold threshold_at(float rate)
{
    static const float doubts[] = {0.850f, 0.739f, 0.624f, 0.510f, 0.403f, 0.306f,
                                   0.223f, 0.155f, 0.103f, 0.064f, 0.037f};
    const int tenth = rate < 1 ? (int)(10 * rate) : 9;
    const float mean = UNIT * (0.6f + rate * (4.4f + 5 * rate * rate));
    return (threshold){mean, doubts[tenth] +
                                 (10 * rate - (float)tenth) * (doubts[tenth + 1] - doubts[tenth])};
}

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
static int find_sure(const frame *f, threshold usual)
{
    int low = SURE / 4, high = SURE;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(doubt(f, middle) > usual.doubt ? &high : &low) = middle;
    }
    return low;
}

bool ldpc_quantise(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                   size_t information_bits, int8_t *out)
{
    const soft_level level = kernels->measure(soft, count);
    const bool enough = level.known >= information_bits;
    const frame f = {kernels, out, count, (float)(enough ? level.known : information_bits)};
    const threshold usual = threshold_at((float)information_bits / f.known);
    kernels->quantise(soft, count, level, usual.mean, LIMIT, out);
    if (doubt(&f, SURE) > 1.08f * usual.doubt) {
        const float gain = SURE / (float)find_sure(&f, usual);
        kernels->quantise(soft, count, level, usual.mean * gain, LIMIT, out);
    }
    return enough;
}
