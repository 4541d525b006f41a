/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A vector holds four symbols, real and imaginary parts in turn. The axes of a square QAM are
 * independent, so each lane is one amplitude-modulated value y, and level a has the log-likelihood
 * (2ay - a^2) / variance. With |y| <= 1e12 and 1 / variance <= 1e12 nothing overflows. */
#include "base/sizes.h"
#include "mapping/constellation.h"
#include "simd/complex.h"

#include <float.h>

#define LARGEST 1e12F
#define EXACT_RANGE 80.0F /* e^-80 is still a normal float */
#define LN_2 0.69314718F

/* e^x for x <= 0, to 4e-6; no smaller than e^-87. */
SIMD_INLINE vf32 exponential(vf32 x)
{
    x = vf32_max(x, vf32_splat(-87));
    const vi32 twos = vf32_round(x * (1 / LN_2));
    const vf32 r = x - vf32_from_int(twos) * LN_2;
    const vf32 series = 1 + r * (1 + r * (0.5F + r * (1.F / 6 + r * (1.F / 24 + r * (1.F / 120)))));
    return series * (vf32)((twos + 127) << 23);
}

/* ln x for a normal x > 0, to 1e-6. */
SIMD_INLINE vf32 logarithm(vf32 x)
{
    const int32_t root_half = 0x3f3504f3;
    const vi32 twos = ((vi32)x - root_half) >> 23;
    const vf32 near_one = (vf32)((vu32)x - ((vu32)twos << 23));
    const vf32 s = (near_one - 1) / (near_one + 1), s2 = s * s;
    return vf32_from_int(twos) * LN_2 + s * (2 + s2 * (2.F / 3 + s2 * 0.4F));
}

/* 1 / variance, or 0 where that says nothing. */
SIMD_INLINE vf32 precision_of(vf32 variance)
{
    const vi32 usable = vf32_gt(variance, vf32_splat(0)) | vf32_eq(variance, vf32_splat(0));
    return keep(usable, 1 / vf32_max(variance, vf32_splat(1 / LARGEST)));
}

/* Symbols that are not finite become 0, and so does their precision. */
SIMD_INLINE vf32 tame(vf32 y, vf32 *precision)
{
    vi32 finite = vf32_gt(vf32_splat(FLT_MAX), magnitude(y));
    finite &= (vi32)other_part((vf32)finite);
    *precision = keep(finite, *precision);
    return vf32_max(vf32_min(keep(finite, y), vf32_splat(LARGEST)), vf32_splat(-LARGEST));
}

/* Each level's log-likelihood and likelihood, relative to the best level's. */
SIMD_INLINE void weigh_levels(const float *level, unsigned levels, vf32 y, vf32 precision,
                              vf32 *metric, vf32 *weight)
{
    vf32 best = vf32_splat(-FLT_MAX);
    UNROLL
    for (unsigned j = 0; j < levels; j++) {
        metric[j] = (y + y - level[j]) * level[j];
        best = vf32_max(best, metric[j]);
    }
    UNROLL
    for (unsigned j = 0; j < levels; j++) {
        metric[j] = (metric[j] - best) * precision;
        weight[j] = exponential(metric[j]);
    }
}

SIMD_INLINE vf32 bit_llr(unsigned bit, unsigned levels, const vf32 *metric, const vf32 *weight)
{
    vf32 best[2] = {vf32_splat(-FLT_MAX), vf32_splat(-FLT_MAX)}, sum[2] = {{0}, {0}};
    UNROLL
    for (unsigned j = 0; j < levels; j++) {
        best[j >> bit & 1] = vf32_max(best[j >> bit & 1], metric[j]);
        sum[j >> bit & 1] += weight[j];
    }
    const vf32 nearest = best[1] - best[0];
    const vi32 far = vf32_gt(magnitude(nearest), vf32_splat(EXACT_RANGE));
    return keep(far, nearest) + keep(~far, logarithm(sum[1] / sum[0]));
}

SIMD_INLINE void demap_vector(const float *level, unsigned bits, vf32 y, vf32 precision,
                              float *llrs)
{
    y = tame(y, &precision);
    if (bits <= 2) {
        const vf32 llr = y * precision * (-4 * level[0]);
        if (bits == 2)
            vf32_store(llrs, llr);
        else
            for (int i = 0; i < VALUES; i++)
                llrs[i] = llr[2 * i] + llr[2 * i + 1];
        return;
    }
    vf32 metric[MAX_AXIS_LEVELS], weight[MAX_AXIS_LEVELS];
    weigh_levels(level, 1U << bits / 2, y, precision, metric, weight);
    UNROLL
    for (unsigned bit = 0; bit < bits / 2; bit++) {
        const vu64 pairs = (vu64)bit_llr(bit, 1U << bits / 2, metric, weight);
        for (unsigned i = 0; i < VALUES; i++)
            memcpy(llrs + i * bits + 2 * bit, &(uint64_t){pairs[i]}, sizeof(uint64_t));
    }
}

SIMD_INLINE void demap_all(const float *level, unsigned bits, const float *symbols, size_t count,
                           const float *variances, size_t stride, float *llrs)
{
    vf32 precision = precision_of(vf32_splat(count ? variances[0] : 0));
    float last[VALUES * MAX_BITS_PER_SYMBOL];
    for (size_t i = 0; i < count; i += VALUES) {
        const size_t held = size_min(VALUES, count - i);
        if (stride) {
            const float a = variances[i], b = variances[i + (held > 1)];
            const float c = variances[held > 2 ? i + 2 : i], d = variances[i + held - 1];
            precision = precision_of((vf32){a, a, b, b, c, c, d, d});
        }
        demap_vector(level, bits, load_values(symbols + 2 * i, held), precision,
                     held == VALUES ? llrs + i * bits : last);
        if (held < VALUES)
            memcpy(llrs + i * bits, last, held * bits * sizeof(float));
    }
}

static void demap(const phyfec_constellation *c, const float *symbols, size_t count,
                  const float *variances, size_t stride, float *llrs)
{
    switch (c->bits) {
    case 1:
        demap_all(c->level, 1, symbols, count, variances, stride, llrs);
        break;
    case 2:
        demap_all(c->level, 2, symbols, count, variances, stride, llrs);
        break;
    case 4:
        demap_all(c->level, 4, symbols, count, variances, stride, llrs);
        break;
    case 6:
        demap_all(c->level, 6, symbols, count, variances, stride, llrs);
        break;
    default:
        demap_all(c->level, 8, symbols, count, variances, stride, llrs);
    }
}

SIMD_INLINE void demap_axes(const float *level, unsigned each, const float *symbols, size_t count,
                            const float *precisions, float *llrs)
{
    const unsigned levels = 1U << each;
    for (size_t i = 0; i < 2 * count; i += 2 * VALUES, llrs += 2 * VALUES * each) {
        const vf32 y = vf32_load(symbols + i);
        vi32 planes[3];
        UNROLL
        for (unsigned bit = 0; bit < each; bit++) {
            vf32 best[2] = {vf32_splat(-FLT_MAX), vf32_splat(-FLT_MAX)};
            UNROLL
            for (unsigned j = 0; j < levels; j++)
                best[j >> bit & 1] = vf32_max((y + y - level[j]) * level[j], best[j >> bit & 1]);
            planes[bit] = (vi32)((best[0] - best[1]) * vf32_load(precisions + i));
        }
        UNROLL
        for (unsigned v = 0; v < each; v++) {
            const vi32 place = (vi32){0, 1, 2, 3, 4, 5, 6, 7} + (int32_t)(2 * VALUES * v);
            vi32 out = {0};
            UNROLL
            for (unsigned bit = 0; bit < each; bit++)
                out |= vi32_permute(planes[bit], place / (int32_t)each) &
                       (place % (int32_t)each == (int32_t)bit);
            vi32_store(llrs + 2 * VALUES * v, out);
        }
    }
}

static void demap_by_axis(const phyfec_constellation *c, const float *symbols, size_t count,
                          const float *precisions, float *llrs)
{
    if (c->bits == 1)
        for (size_t i = 0; i < count; i++)
            llrs[i] = 4 * symbols[2 * i] * precisions[2 * i];
    else if (c->bits == 2)
        demap_axes(c->level, 1, symbols, count, precisions, llrs);
    else if (c->bits == 4)
        demap_axes(c->level, 2, symbols, count, precisions, llrs);
    else
        demap_axes(c->level, 3, symbols, count, precisions, llrs);
}

/* Returns each lane's mean, and its variance about that in `spread`. */
SIMD_INLINE vf32 expect_vector(const float *level, unsigned levels, vf32 y, vf32 precision,
                               vf32 *spread)
{
    vf32 metric[MAX_AXIS_LEVELS], weight[MAX_AXIS_LEVELS], total = {0}, mean = {0}, sum = {0};
    weigh_levels(level, levels, y, precision, metric, weight);
    for (unsigned j = 0; j < levels; j++) {
        weight[j] = keep(vf32_gt(metric[j], vf32_splat(-EXACT_RANGE / 2)), weight[j]);
        total += weight[j];
        mean += weight[j] * level[j];
    }
    const vf32 share = 1 / total;
    mean *= share;
    for (unsigned j = 0; j < levels; j++)
        sum += weight[j] * ((mean - level[j]) * (mean - level[j]));
    *spread = sum * share;
    return mean;
}

static float expect(const phyfec_constellation *c, const float *symbols, size_t count,
                    float variance, float *means)
{
    const vi32 symbol_of_lane = {0, 0, 1, 1, 2, 2, 3, 3};
    vf32 total = {0};
    for (size_t i = 0; i < count; i += VALUES) {
        const size_t held = size_min(VALUES, count - i);
        vf32 precision = precision_of(vf32_splat(variance)), spread;
        vf32 y = tame(load_values(symbols + 2 * i, held), &precision);
        if (c->bits == 1)
            y += other_part(y);
        const vf32 mean = c->bits <= 2
                              ? expect_vector(c->level, 2, y, precision, &spread)
                              : expect_vector(c->level, 1U << c->bits / 2, y, precision, &spread);
        total += keep(vi32_gt(vi32_splat((int32_t)held), symbol_of_lane), spread);
        store_values(means + 2 * i, held, mean);
    }
    return vf32_total(total);
}

const constellation_kernels KERNEL(constellation_ops) = {demap, demap_by_axis, expect};
