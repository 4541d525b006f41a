/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A vector holds four complex values, real and imaginary parts in turn. A filter sums four outputs
 * side by side, each in a vector of its own, and then folds the four into one. */
#include "base/sizes.h"
#include "radio/filter.h"
#include "simd/complex.h"

#define ONE 4294967296.0 /* positions are fixed-point, so that they add up without rounding */

SIMD_INLINE vf32 fold_pair(vf32 a, vf32 b)
{
    return (vf32)VECTOR_SHUFFLE(vu64, (vu64)a, (vu64)b, 0, 4, 2, 6) +
           (vf32)VECTOR_SHUFFLE(vu64, (vu64)a, (vu64)b, 1, 5, 3, 7);
}

/* Value k of the result is the sum of in[k][t] taps[k][2t]. */
SIMD_INLINE vf32 four_sums(const cfloat *const *in, const float *const *taps, size_t length)
{
    vf32 sum[VALUES] = {{0}};
    for (size_t t = 0; t < length; t += VALUES) {
        UNROLL
        for (int k = 0; k < VALUES; k++)
            sum[k] += vf32_load(in[k] + t) * vf32_load(taps[k] + 2 * t);
    }
    const vu64 low = (vu64)fold_pair(sum[0], sum[1]), high = (vu64)fold_pair(sum[2], sum[3]);
    return (vf32)VECTOR_SHUFFLE(vu64, low, high, 0, 1, 4, 5) +
           (vf32)VECTOR_SHUFFLE(vu64, low, high, 2, 3, 6, 7);
}

static void clean(const cfloat *in, size_t count, cfloat *out)
{
    for (size_t i = 0; i < count; i += VALUES) {
        const vf32 v = load_values(in + i, count - i), size = magnitude(v);
        const vi32 usable = vf32_gt(size, vf32_splat(1e-12F)) & vf32_gt(vf32_splat(1e12F), size);
        store_values(out + i, count - i, keep(usable, v));
    }
}

static void resample(const pulse_filter *pulse, const cfloat *in, double position, double step,
                     size_t count, cfloat *out)
{
    const size_t length = pulse->length, phases = pulse->phases, before = length / 2 - 1;
    const uint64_t first = (uint64_t)((position - (double)before + 0.5 / (double)phases) * ONE);
    const uint64_t stride = (uint64_t)(step * ONE + 0.5);
    for (size_t i = 0; i < count; i += VALUES) {
        const cfloat *from[VALUES];
        const float *taps[VALUES];
        UNROLL
        for (size_t k = 0; k < VALUES; k++) {
            const uint64_t at = first + size_min(i + k, count - 1) * stride;
            from[k] = in + (at >> 32);
            taps[k] = pulse->taps + 2 * length * ((at & UINT32_MAX) * phases >> 32);
        }
        store_values(out + i, count - i, four_sums(from, taps, length));
    }
}

const filter_kernels KERNEL(filter_ops) = {clean, resample};
