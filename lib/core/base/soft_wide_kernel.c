/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finding a frame's scale. One pass gives the mean and the largest magnitude. If no value is more
 * than SOFT_OUTLIER_RATIO times the mean, and a sample shows none dwarfed by it, the mean stands.
 * Otherwise a histogram of exponents gives the mean again without the outliers: what is far above
 * five values in six, or above a majority with GAP_OCTAVES of nothing in between. */
#include "base/census.h"
#include "base/soft.h"

#include <float.h>
#include <math.h>

#define GAP_OCTAVES 10
#define FLOAT_LANES (VECTOR_BYTES / 4)
#define SUMS 16 /* of floats, at either width, so that they round alike */
#define SAMPLE 8

/* A vector of the `count` bytes at `from`, padded with zeros. */
SIMD_INLINE vi8 load_part(const void *from, size_t count)
{
    vi8 v = {0};
    memcpy(&v, from, count);
    return v;
}

/* The values short of a vector from `done` on, in some lanes, and zeros in the others. */
SIMD_INLINE vi8 load_rest(const int8_t *values, size_t done, size_t count)
{
    if (!done)
        return load_part(values, count);
    return vi8_load(values + count - VECTOR_BYTES) &
           vi8_from_bits(~first_lanes(VECTOR_BYTES - (count - done)));
}

static soft_level measure_robustly(phyfec_soft in, size_t count)
{
    uint32_t members[256] = {0};
    uint64_t mantissas[256] = {0};
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        const float value = fabsf(soft_at(in, i));
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        members[bits >> 23] += bits != 0;
        mantissas[bits >> 23] += bits & 0x7fffff;
        known += bits != 0;
    }
    const size_t finite = known - members[255];
    double sum = 0;
    size_t used = 0;
    for (int octave = 0, last = 254; octave <= last && used < finite; octave++) {
        if (!members[octave])
            continue;
        const uint64_t hidden = octave ? (uint64_t)members[octave] << 23 : 0;
        sum += ldexp((double)(mantissas[octave] + hidden), (octave ? octave : 1) - 150);
        used += members[octave];
        if (used >= finite - finite / SOFT_OUTLIER_RATIO)
            last = octave + 2 < last ? octave + 2 : last;
        else if (2 * used > finite)
            last = octave + GAP_OCTAVES < 254 ? octave + GAP_OCTAVES : 254;
    }
    return (soft_level){used ? (float)(sum / (double)used) : 0, known, finite - used};
}

typedef struct {
    vf32 sums[SUMS / FLOAT_LANES];
    vi32 largest, known;
} float_totals;

SIMD_INLINE void add_floats(float_totals *totals, const float *in)
{
    UNROLL
    for (size_t i = 0; i < SUMS / FLOAT_LANES; i++) {
        const vi32 magnitude = vi32_load(in + i * FLOAT_LANES) & INT32_MAX;
        totals->sums[i] += (vf32)magnitude;
        totals->largest = vi32_max(totals->largest, magnitude);
        totals->known += vi32_min(magnitude, vi32_splat(1));
    }
}

/* Whether any of the first, middle and last values lies a gap below `mean` without being 0. */
static bool dwarfs_a_sample(const float *in, size_t count, float mean)
{
    vi32 dwarfed = {0};
    for (size_t part = 0; part < 3; part++) {
        const vi32 bits = (vi32)(count < SAMPLE ? load_part(in, count * sizeof *in)
                                                : vi8_load_32(in + (count - SAMPLE) * part / 2));
        const vf32 magnitude = (vf32)(bits & INT32_MAX);
        dwarfed |= vf32_gt(magnitude, vf32_splat(0)) &
                   vf32_gt(vf32_splat(mean / (4 << GAP_OCTAVES)), magnitude);
    }
    return vi32_signs(dwarfed);
}

/* False if there are outliers or values that are not finite. */
static bool measure_floats(const float *in, size_t count, soft_level *level)
{
    float_totals totals = {{{0}}, {0}, {0}};
    const size_t rest = count % SUMS;
    UNROLL_BY(2)
    for (size_t i = 0; i < count - rest; i += SUMS)
        add_floats(&totals, in + i);
    if (rest) { /* which sums it joins decides their rounding, and so stored simulations' counts */
        float padded[SUMS] = {0};
        if (rest == SUMS / 2)
            memcpy(padded, in + count - rest, sizeof padded / 2);
        else
            memcpy(padded + (rest < SUMS / 2 ? SUMS / 2 : 0), in + count - rest, rest * sizeof *in);
        add_floats(&totals, padded);
    }
    const vu64 pairs = (vu64)totals.known;
    level->known = vu64_total((pairs >> 32) + (pairs & UINT32_MAX));
    const vf32 sum =
        SUMS == FLOAT_LANES ? totals.sums[0] : totals.sums[0] + totals.sums[SUMS / FLOAT_LANES - 1];
    level->typical = level->known ? vf32_total(sum) / (float)(int64_t)level->known : 0;
    const vf32 largest = (vf32)totals.largest;
    return level->typical <= FLT_MAX / SOFT_OUTLIER_RATIO &&
           !dwarfs_a_sample(in, count, level->typical) &&
           !vi32_signs(vf32_gt(largest, vf32_splat(SOFT_OUTLIER_RATIO * level->typical)));
}

static bool measure_int8s(const int8_t *in, size_t count, soft_level *level)
{
    const size_t whole = count / VECTOR_BYTES;
    census totals = census_of(in, whole);
    if (count % VECTOR_BYTES)
        census_add(&totals, load_rest(in, whole * VECTOR_BYTES, count), vi8_splat(0));
    level->known = vu64_total(totals.nonzero);
    level->typical =
        level->known ? (float)(int64_t)vu64_total(totals.magnitude) / (float)(int64_t)level->known
                     : 0;
    const float bound = SOFT_OUTLIER_RATIO * level->typical;
    return bound >= INT8_MAX || !vi8_signs(vi8_gt(totals.largest, vi8_splat((int8_t)bound)));
}

static soft_level measure(phyfec_soft in, size_t count)
{
    soft_level level = {0};
    const bool plain = in.type == PHYFEC_SOFT_INT8 ? measure_int8s(in.values, count, &level)
                                                   : measure_floats(in.values, count, &level);
    return plain ? level : measure_robustly(in, count);
}

/* The next frame mostly follows this one. It is fetched while this one keeps the units busy. */
SIMD_INLINE void fetch_ahead(const void *values, size_t frame_bytes, size_t bytes)
{
    UNROLL
    for (size_t i = 0; i < bytes; i += CACHE_LINE) // NOLINTNEXTLINE(performance-no-int-to-ptr)
        __builtin_prefetch((const void *)((uintptr_t)values + frame_bytes + i), 0, 2);
}

/* The gain comes as two factors, as one float cannot lift the smallest values far enough. */
SIMD_INLINE vi8 quantise_some_floats(const float *in, vf32 lift, vf32 gain, vf32 limit)
{
    vi32 rounded[4];
    UNROLL
    for (int k = 0; k < 4; k++) {
        const vf32 scaled = vf32_load(in + k * FLOAT_LANES) * lift * gain;
        const vf32 clamped = vf32_max(vf32_min(scaled, limit), -limit);
        rounded[k] = vf32_round(clamped) & vf32_eq(scaled, scaled);
    }
    return vi32_narrow(rounded);
}

static void quantise_floats(const float *in, size_t count, double gain, int limit, int8_t *out)
{
    const float lift = gain > 0x1p100 ? 0x1p64f : 1;
    const vf32 lifts = vf32_splat(lift), gains = vf32_splat((float)(gain / lift));
    const vf32 limits = vf32_splat((float)limit);
    if (count < VECTOR_BYTES) {
        float padded[VECTOR_BYTES] = {0};
        memcpy(padded, in, count * sizeof *in);
        const vi8 v = quantise_some_floats(padded, lifts, gains, limits);
        memcpy(out, &v, count);
        return;
    }
    const size_t last = count - VECTOR_BYTES;
    for (size_t i = 0; i < last; i += VECTOR_BYTES) {
        fetch_ahead(in + i, count * sizeof *in, VECTOR_BYTES * sizeof *in);
        vi8_store(out + i, quantise_some_floats(in + i, lifts, gains, limits));
    }
    vi8_store(out + last, quantise_some_floats(in + last, lifts, gains, limits));
}

typedef enum { GAIN_OF_ONE, GAIN_BELOW_TWO, ANY_GAIN } gain_range;

/* `gain` has 8 bits after the point. Magnitudes are scaled, so that both signs round alike. */
SIMD_INLINE vi8 quantise_some_int8s(vi8 in, int gain, gain_range range, vi8 limit)
{
    if (range == GAIN_OF_ONE)
        return vi8_max(vi8_min(in, limit), -limit);
    const vu8 magnitudes = (vu8)int8_magnitudes(in);
    const vi8 doubled = (vi8)(magnitudes + magnitudes);
    const int shift = range == ANY_GAIN ? 6 : 0;
    const vi16 factor = vi16_splat((int16_t)(gain << (6 - shift)));
    const vi16 low = vi16_scale((vi16)(vi8_zip_low(doubled, vi8_splat(0))) << shift, factor);
    const vi16 high = vi16_scale((vi16)(vi8_zip_high(doubled, vi8_splat(0))) << shift, factor);
    return vi8_times_sign(vi8_min(vi16_pack(low, high), limit), in);
}

SIMD_INLINE void quantise_in_range(const int8_t *in, size_t count, int gain, gain_range range,
                                   vi8 limits, int8_t *out)
{
    const size_t last = count - VECTOR_BYTES;
    UNROLL_BY(2)
    for (size_t i = 0; i < last; i += VECTOR_BYTES) {
        fetch_ahead(in + i, count, VECTOR_BYTES);
        vi8_store(out + i, quantise_some_int8s(vi8_load(in + i), gain, range, limits));
    }
    vi8_store(out + last, quantise_some_int8s(vi8_load(in + last), gain, range, limits));
}

static void quantise_int8s(const int8_t *in, size_t count, double gain, int limit, int8_t *out)
{
    const int fixed = gain < INT8_MAX ? (int)(gain * 256 + 0.5) : INT16_MAX;
    const vi8 limits = vi8_splat((int8_t)limit);
    if (count < VECTOR_BYTES) {
        const vi8 v = quantise_some_int8s(load_part(in, count), fixed, ANY_GAIN, limits);
        memcpy(out, &v, count);
    } else if (fixed == 256) {
        quantise_in_range(in, count, fixed, GAIN_OF_ONE, limits, out);
    } else if (fixed < 512) {
        quantise_in_range(in, count, fixed, GAIN_BELOW_TWO, limits, out);
    } else {
        quantise_in_range(in, count, fixed, ANY_GAIN, limits, out);
    }
}

static void quantise(phyfec_soft in, size_t count, soft_level level, float target, int limit,
                     int8_t *out)
{
    const double gain = level.typical > 0 ? (double)target / level.typical : 1;
    if (in.type == PHYFEC_SOFT_INT8)
        quantise_int8s(in.values, count, gain, limit, out);
    else
        quantise_floats(in.values, count, gain, limit, out);
}

static size_t clipped_sum(const int8_t *values, size_t count, int limit)
{
    const vi8 limits = vi8_splat((int8_t)limit);
    vu64 sums = {0};
    size_t i = 0;
    UNROLL_BY(2)
    for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES)
        sums += vi8_sumsu(vi8_minu(vi8_abs(vi8_load(values + i)), limits));
    return vu64_total(sums + vi8_sumsu(vi8_minu(vi8_abs(load_rest(values, i, count)), limits)));
}

static void to_float(phyfec_soft in, size_t count, float *out)
{
    size_t i = 0;
    for (; i + FLOAT_LANES <= count; i += FLOAT_LANES) {
        if (in.type == PHYFEC_SOFT_INT8) {
            const vi32 wide = vi32_load_int8((const int8_t *)in.values + i);
            vf32_store(out + i, vf32_from_int(vi32_max(wide, vi32_splat(-INT8_MAX))));
        } else {
            const vf32 v = vf32_load((const float *)in.values + i);
            vi32_store(out + i, (vi32)v & vf32_eq(v, v));
        }
    }
    for (; i < count; i++)
        out[i] = soft_at(in, i);
}

static void scale(phyfec_soft in, size_t count, double gain, float *out)
{
    const float lift = fabs(gain) > 0x1p100 ? 0x1p64f : fabs(gain) < 0x1p-100 ? 0x1p-64f : 1;
    const float rest = (float)(gain / lift);
    to_float(in, count, out);
    for (size_t i = 0; i < count; i++)
        out[i] = out[i] * lift * rest;
}

static void flip(phyfec_soft in, size_t count, const uint8_t *restrict bits, void *out)
{
    size_t i = 0;
    if (in.type == PHYFEC_SOFT_INT8) {
        for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES) {
            const vi8 v = vi8_max(vi8_load((const int8_t *)in.values + i), vi8_splat(-INT8_MAX));
            vi8_store((int8_t *)out + i, vi8_negate_where(-vi8_load(bits + i), v));
        }
        for (; i < count; i++)
            ((int8_t *)out)[i] = (int8_t)(bits[i] ? -soft_at(in, i) : soft_at(in, i));
        return;
    }
    for (; i + FLOAT_LANES <= count; i += FLOAT_LANES)
        vi32_store((float *)out + i,
                   vi32_load((const float *)in.values + i) ^
                       (vi32)((vu32)vi32_load_int8((const int8_t *)bits + i) << 31));
    for (; i < count; i++)
        ((float *)out)[i] = bits[i] ? -soft_at(in, i) : soft_at(in, i);
}

const soft_kernels KERNEL(soft_ops) = {measure, quantise, clipped_sum, to_float, scale, flip};
