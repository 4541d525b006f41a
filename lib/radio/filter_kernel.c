/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A vector holds four complex values, real and imaginary parts in turn. A filter sums four outputs
 * side by side, each in a vector of its own, and then folds the four into one. */
#include "base/sizes.h"
#include "radio/filter.h"
#include "simd/complex.h"

#define ONE 4294967296.0 /* positions are fixed-point, so that they add up without rounding */

SIMD_INLINE vf32 times_j(vf32 v) { return other_part(v) * (vf32){-1, 1, -1, 1, -1, 1, -1, 1}; }

SIMD_INLINE vf32 product(vf32 a, vf32 b)
{
    const vi32 parts = (vi32)b;
    return a * (vf32)VECTOR_SHUFFLE(vi32, parts, parts, 0, 0, 2, 2, 4, 4, 6, 6) +
           times_j(a) * (vf32)VECTOR_SHUFFLE(vi32, parts, parts, 1, 1, 3, 3, 5, 5, 7, 7);
}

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

static void rotate(const cfloat *in, size_t count, double phase, double step, cfloat *out)
{
    const cdouble back = cd_turn(-step);
    const cfloat stride = (cfloat)cd_turn(VALUES * step);
    cfloat phasors[VALUES], strides[VALUES];
    cdouble phasor = cd_turn(phase);
    for (int k = 0; k < VALUES; k++, phasor = cd_against(phasor, back)) {
        phasors[k] = (cfloat)phasor;
        strides[k] = stride;
    }
    vf32 turn = vf32_load(phasors);
    for (size_t i = 0; i < count; i += VALUES, turn = product(turn, vf32_load(strides)))
        store_values(out + i, count - i, product(load_values(in + i, count - i), turn));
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

static void equalise(const float *real, const float *imaginary, size_t length, const cfloat *in,
                     size_t count, cfloat *out)
{
    const float *reals[VALUES] = {real, real, real, real};
    const float *imaginaries[VALUES] = {imaginary, imaginary, imaginary, imaginary};
    for (size_t i = 0; i < count; i += VALUES) {
        const cfloat *from[VALUES];
        UNROLL
        for (size_t k = 0; k < VALUES; k++)
            from[k] = in + 2 * size_min(i + k, count - 1);
        store_values(out + i, count - i,
                     four_sums(from, reals, length) +
                         times_j(four_sums(from, imaginaries, length)));
    }
}

static cfloat correlate(const cfloat *a, const cfloat *b, size_t count)
{
    vf32 real = {0}, imaginary = {0};
    for (size_t i = 0; i < count; i += VALUES) {
        real += vf32_load(a + i) * vf32_load(b + i);
        imaginary += vf32_load(a + i) * times_j(vf32_load(b + i));
    }
    return cf(vf32_total(real), vf32_total(imaginary));
}

const filter_kernels KERNEL(filter_ops) = {clean, rotate, resample, equalise, correlate};
