/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Eight values in float lanes. Nothing is touched past `count`. */
#include "base/repeats.h"
#include "base/sizes.h"
#include "simd/simd.h"

#define PLACES 8

/* From eight values, and from the eight that start with the last of those. */
SIMD_INLINE vi32 every_other(vi32 first, vi32 last)
{
    return VECTOR_SHUFFLE(vi32, first, last, 0, 2, 4, 6, 9, 11, 13, 15);
}

SIMD_INLINE vf32 load_floats(const float *at, size_t stride)
{
    return stride == 1   ? vf32_load(at)
           : stride == 2 ? (vf32)every_other(vi32_load(at), vi32_load(at + PLACES - 1))
                         : (vf32){at[0],          at[stride],     at[2 * stride], at[3 * stride],
                                  at[4 * stride], at[5 * stride], at[6 * stride], at[7 * stride]};
}

SIMD_INLINE vi32 gather_int8s(const int8_t *at, size_t stride)
{
    uint64_t bytes = 0;
    UNROLL
    for (size_t i = 0; i < PLACES; i++)
        bytes |= (uint64_t)(uint8_t)at[i * stride] << 8 * i;
    return vi32_load_int8((const int8_t *)&bytes);
}

SIMD_INLINE vf32 load_int8s(const int8_t *at, size_t stride)
{
    const vi32 v = stride == 1   ? vi32_load_int8(at)
                   : stride == 2 ? every_other(vi32_load_int8(at), vi32_load_int8(at + PLACES - 1))
                                 : gather_int8s(at, stride);
    return vf32_from_int(vi32_max(v, vi32_splat(-INT8_MAX)));
}

SIMD_INLINE vf32 load_some(phyfec_soft in, size_t first, size_t count, size_t stride)
{
    if (count == PLACES)
        return in.type == PHYFEC_SOFT_INT8
                   ? load_int8s((const int8_t *)in.values + first * stride, stride)
                   : load_floats((const float *)in.values + first * stride, stride);
    float values[PLACES] = {0};
    for (size_t i = 0; i < count; i++)
        values[i] = soft_at(in, (first + i) * stride);
    return vf32_load(values);
}

SIMD_INLINE vf32 unless_nan(vf32 v) { return (vf32)((vi32)v & vf32_eq(v, v)); }

SIMD_INLINE vf32 clip(vf32 v, repeat_rule rule, vf32 *total)
{
    const vi32 bits = (vi32)unless_nan(v), size = bits & INT32_MAX;
    const vi32 certain = vi32_eq(size, vi32_splat(0x7f800000));
    const vf32 finite = vf32_min((vf32)(size & ~certain), vf32_splat(rule.limit)) * rule.gain;
    *total += finite;
    return (vf32)((vi32)finite | (bits & (certain | INT32_MIN)));
}

/* Two totals halve the chain of dependent additions. */
SIMD_INLINE size_t add_whole(phyfec_soft in, size_t count, size_t stride, repeat_rule rule,
                             float *sums, vf32 *total)
{
    vf32 totals[2] = {{0}, {0}};
    size_t i = 0;
    for (; i + 2 * PLACES <= count; i += 2 * PLACES) {
        UNROLL
        for (size_t k = 0; k < 2; k++) {
            const size_t at = i + k * PLACES;
            const vf32 v = load_some(in, at, PLACES, stride);
            if (in.type == PHYFEC_SOFT_INT8) { /* always finite, and with a gain of 1 */
                const vf32 clipped =
                    vf32_max(vf32_min(v, vf32_splat(rule.limit)), vf32_splat(-rule.limit));
                totals[k] += (vf32)((vi32)clipped & INT32_MAX);
                vf32_store(sums + at, vf32_load(sums + at) + clipped);
            } else {
                vf32_store(sums + at, unless_nan(vf32_load(sums + at) + clip(v, rule, &totals[k])));
            }
        }
    }
    *total = totals[0] + totals[1];
    return i;
}

SIMD_INLINE size_t add_by_stride(phyfec_soft in, size_t count, size_t stride, repeat_rule rule,
                                 float *sums, vf32 *total)
{
    return stride == 1   ? add_whole(in, count, 1, rule, sums, total)
           : stride == 2 ? add_whole(in, count, 2, rule, sums, total)
                         : add_whole(in, count, stride, rule, sums, total);
}

static float add(phyfec_soft in, size_t count, size_t stride, repeat_rule rule, float *sums)
{
    vf32 total;
    size_t i =
        in.type == PHYFEC_SOFT_INT8
            ? add_by_stride(phyfec_soft_int8(in.values), count, stride, rule, sums, &total)
            : add_by_stride(phyfec_soft_float32(in.values), count, stride, rule, sums, &total);
    if (i + PLACES <= count) {
        const vf32 v = clip(load_some(in, i, PLACES, stride), rule, &total);
        vf32_store(sums + i, unless_nan(vf32_load(sums + i) + v));
        i += PLACES;
    }
    if (i < count) {
        const vf32 v = clip(load_some(in, i, count - i, stride), rule, &total);
        const vf32 sum = unless_nan(load_some(phyfec_soft_float32(sums), i, count - i, 1) + v);
        memcpy(sums + i, &sum, (count - i) * sizeof *sums);
    }
    return vf32_total(total);
}

static float add_at(phyfec_soft in, size_t count, const uint32_t *place, repeat_rule rule,
                    float *sums)
{
    vf32 total = {0};
    for (size_t i = 0; i < count; i += PLACES) {
        const size_t part = size_min(PLACES, count - i);
        const vf32 v = clip(load_some(in, i, part, 1), rule, &total);
        for (size_t lane = 0; lane < part; lane++) {
            const float sum = sums[place[i + lane]] + v[lane];
            sums[place[i + lane]] = sum == sum ? sum : 0;
        }
    }
    return vf32_total(total);
}

static float total_of(const float *sums, size_t count)
{
    vf32 total = {0};
    const phyfec_soft in = phyfec_soft_float32(sums);
    size_t i = 0;
    for (; i + PLACES <= count; i += PLACES)
        clip(load_some(in, i, PLACES, 1), (repeat_rule){FLT_MAX, 1}, &total);
    if (i < count)
        clip(load_some(in, i, count - i, 1), (repeat_rule){FLT_MAX, 1}, &total);
    return vf32_total(total);
}

const repeat_kernels KERNEL(repeat_ops) = {add, add_at, total_of};
