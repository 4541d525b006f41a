/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Noise by the Box-Muller method, eight pairs at a time. It has no table and rejects nothing, so
 * the tails are as good as the uniform number under the logarithm: that has 31 bits, and 31 more
 * when it is small, which reaches 2^-63. The logarithm, sine and cosine are series that are cut
 * below the rounding error of a float, and use only operations that IEEE 754 defines exactly. */
#include "sim/noise.h"
#include "simd/simd.h"

#define FLOAT_LANES 8
#define REFINE_BELOW (1 << 20)

typedef struct {
    vu64 a, b, c, d;
} generator;

SIMD_INLINE generator open_source(const noise_source *source)
{
    return (generator){vu64_load(source->word[0]), vu64_load(source->word[1]),
                       vu64_load(source->word[2]), vu64_load(source->word[3])};
}

SIMD_INLINE void close_source(noise_source *source, const generator *g)
{
    vu64_store(source->word[0], g->a);
    vu64_store(source->word[1], g->b);
    vu64_store(source->word[2], g->c);
    vu64_store(source->word[3], g->d);
}

SIMD_INLINE vu64 rotate(vu64 v, int left) { return v << left | v >> (64 - left); }

/* xoshiro256++, by Blackman and Vigna. */
SIMD_INLINE vi32 draw(generator *g)
{
    const vu64 result = rotate(g->a + g->d, 23) + g->a, shifted = g->b << 17;
    g->c ^= g->a;
    g->d ^= g->b;
    g->b ^= g->c;
    g->a ^= g->d;
    g->c ^= shifted;
    g->d = rotate(g->d, 45);
    return (vi32)result;
}

/* Above 0 and at most 1. */
SIMD_INLINE vf32 uniform(generator *g)
{
    const vi32 coarse = draw(g) & INT32_MAX;
    vf32 fraction = vf32_splat(0.5f);
    if (__builtin_expect(vi32_signs(coarse - REFINE_BELOW) != 0, 0))
        fraction = (vf32_from_int(draw(g) & INT32_MAX) + 0.5f) * 0x1p-31f;
    return (vf32_from_int(coarse) + fraction) * 0x1p-31f;
}

/* -ln u, from u = m x 2^e with m within a factor sqrt 2 of 1, and ln m = 2 atanh s. */
SIMD_INLINE vf32 minus_log(vf32 u)
{
    const vi32 above = (vi32)u - (vi32)vf32_splat(0.70710678f);
    const vf32 m = (vf32)((vi32)u - (above & ~0x7fffff));
    const vf32 s = (1 - m) / (1 + m), z = s * s;
    const vf32 series = 2 + z * (2.0f / 3 + z * (2.0f / 5 + z * (2.0f / 7 + z * (2.0f / 9))));
    return s * series - vf32_from_int(above >> 23) * 0.69314718f;
}

/* The upper bits give an angle within 45 degrees of an axis, and the lowest two choose the axis. */
SIMD_INLINE void direction(vi32 random, vf32 *x, vf32 *y)
{
    const vf32 t = vf32_from_int((random >> 2) | 1) * (0.78539816f * 0x1p-29f), z = t * t;
    const vf32 sine =
        t + t * z * (-1.0f / 6 + z * (1.0f / 120 + z * (-1.0f / 5040 + z * (1.0f / 362880))));
    const vf32 cosine = 1 + z * (-0.5f + z * (1.0f / 24 + z * (-1.0f / 720 + z * (1.0f / 40320))));
    const vi32 along = (vi32)cosine ^ (vi32)((vu32)random << 31);
    const vi32 exchange = (along ^ (vi32)sine) & (vi32)((vu32)random << 30) >> 31;
    *x = (vf32)(along ^ exchange);
    *y = (vf32)((vi32)sine ^ exchange);
}

static void gaussian(noise_source *source, size_t count, float *out)
{
    generator g = open_source(source);
    /* Two short loops overlap more of their steps than one long one. */
    for (size_t i = 0; i < count; i += 2 * FLOAT_LANES) {
        vf32_store(out + i, uniform(&g));
        vi32_store(out + i + FLOAT_LANES, draw(&g));
    }
    for (size_t i = 0; i < count; i += 2 * FLOAT_LANES) {
        const vf32 radius = vf32_sqrt(2 * minus_log(vf32_load(out + i)));
        vf32 x, y;
        direction(vi32_load(out + i + FLOAT_LANES), &x, &y);
        vf32_store(out + i, radius * x);
        vf32_store(out + i + FLOAT_LANES, radius * y);
    }
    close_source(source, &g);
}

/* The power is -ln u. Deep fades, where u is too near 1 for a float, are what cause errors, so
 * there it comes from the series in 1 - u, which is then the number drawn. */
static void rayleigh(noise_source *source, size_t count, float *out)
{
    generator g = open_source(source);
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        const vf32 v = uniform(&g);
        const vi32 deep = vf32_gt(vf32_splat(0x1p-7f), v);
        const vf32 near = v + v * v * (0.5f + v * (1.0f / 3));
        const vf32 far = minus_log(vf32_max(1 - v, vf32_splat(0x1p-25f)));
        vf32_store(out + i, vf32_sqrt((vf32)((deep & (vi32)near) | (~deep & (vi32)far))));
    }
    close_source(source, &g);
}

static void bits(noise_source *source, size_t count, uint8_t *out)
{
    generator g = open_source(source);
    vu64 random = {0};
    for (size_t i = 0; i < count; i += VECTOR_BYTES) {
        random = i % (8 * VECTOR_BYTES) ? random >> 1 : (vu64)draw(&g);
        vi8_store(out + i, (vi8)random & 1);
    }
    close_source(source, &g);
}

SIMD_INLINE vf32 antipodal(const uint8_t *from)
{
    const vi32 bit = vi32_load_int8((const int8_t *)from);
    return vf32_from_int(bit + bit - 1);
}

static void erase(noise_source *source, const uint8_t *sent, size_t count, double probability,
                  float *soft)
{
    generator g = open_source(source);
    const vf32 threshold = vf32_splat((float)probability);
    for (size_t i = 0; i < count; i += FLOAT_LANES)
        vi32_store(soft + i, (vi32)antipodal(sent + i) & vf32_gt(uniform(&g), threshold));
    close_source(source, &g);
}

static void add_bpsk(const uint8_t *sent, const float *gains, size_t count, float signal,
                     float deviation, float *soft)
{
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        const vf32 gain = gains ? vf32_load(gains + i) : vf32_splat(1);
        const vf32 received = antipodal(sent + i) * signal * gain + vf32_load(soft + i) * deviation;
        vf32_store(soft + i, received * gain);
    }
}

static size_t distance(const uint8_t *a, const uint8_t *b, size_t count)
{
    vu64 sums = {0};
    size_t i = 0, rest = 0;
    for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES)
        sums += vi8_sumsu(vi8_load(a + i) ^ vi8_load(b + i));
    for (; i < count; i++)
        rest += a[i] ^ b[i];
    return vu64_total(sums) + rest;
}

const noise_kernels KERNEL(noise_ops) = {bits, gaussian, rayleigh, erase, add_bpsk, distance};
