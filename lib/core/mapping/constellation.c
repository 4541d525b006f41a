/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/constellation.h"

#include "base/sizes.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

const char *phyfec_modulation_name(unsigned bits_per_symbol)
{
    static const char *const names[MAX_BITS_PER_SYMBOL + 1] = {
        [1] = "bpsk", [2] = "qpsk", [4] = "16qam", [6] = "64qam", [8] = "256qam"};
    return bits_per_symbol < COUNT_OF(names) ? names[bits_per_symbol] : NULL;
}

static bool same_name(const char *given, const char *name)
{
    for (; *given; given++)
        if (*given != '-' && tolower((unsigned char)*given) != *name++)
            return false;
    return !*name;
}

unsigned phyfec_modulation_bits(const char *name, phyfec_error *error)
{
    for (unsigned bits = 1; bits <= MAX_BITS_PER_SYMBOL; bits++)
        if (phyfec_modulation_name(bits) && same_name(name, phyfec_modulation_name(bits)))
            return bits;
    error_set(error, PHYFEC_BAD_ARGUMENT,
              "modulation=%.40s is not one of bpsk, qpsk, 16qam, 64qam, 256qam", name);
    return 0;
}

/* TS 38.211 5.1.3 to 5.1.6: (1 - 2b0)(4 - (1 - 2b1)(2 - (1 - 2b2))), and likewise. */
static int odd_level(unsigned label, unsigned axis_bits)
{
    int level = 0;
    for (unsigned k = axis_bits; k-- > 0;)
        level = (label >> k & 1 ? -1 : 1) * ((1 << (axis_bits - 1 - k)) - level);
    return level;
}

static unsigned even_bits(unsigned x)
{
    return (x & 1) | (x >> 1 & 2) | (x >> 2 & 4) | (x >> 3 & 8);
}

phyfec_constellation *constellation_create(arena *a, unsigned bits_per_symbol)
{
    if (!phyfec_modulation_name(bits_per_symbol)) {
        arena_refuse(a, "%u bits a symbol is not one of 1, 2, 4, 6, 8", bits_per_symbol);
        return NULL;
    }
    phyfec_constellation *c = ARENA_NEW(a, phyfec_constellation, 1);
    if (!c)
        return NULL;
    c->kernels = KERNEL_PICK(constellation_ops, arena_isa(a));
    c->bits = bits_per_symbol;
    const unsigned axis_bits = (bits_per_symbol + 1) / 2, levels = 1U << axis_bits;
    const double energy = 2.0 * (levels * levels - 1) / 3;
    for (unsigned label = 0; label < levels; label++)
        c->level[label] = (float)(odd_level(label, axis_bits) / sqrt(energy));
    for (unsigned label = 0; label < 1U << bits_per_symbol; label++) {
        c->point[label][0] = c->level[even_bits(label)];
        c->point[label][1] = c->level[bits_per_symbol == 1 ? label : even_bits(label >> 1)];
    }
    return c;
}

phyfec_constellation *phyfec_constellation_create(unsigned bits_per_symbol, phyfec_error *error)
{
    arena *a = arena_create("constellation", PHYFEC_ISA_AUTO, error);
    if (!a)
        return NULL;
    phyfec_constellation *c = constellation_create(a, bits_per_symbol);
    if (c)
        c->owner = a;
    return arena_finish(a, c);
}

static inline void map_symbols(const phyfec_constellation *c, unsigned width, const uint8_t *bits,
                               size_t count, float *symbols)
{
    for (size_t i = 0; i < count; i++) {
        unsigned label = 0;
        for (unsigned k = 0; k < width; k++)
            label |= (bits[i * width + k] & 1U) << k;
        memcpy(symbols + 2 * i, c->point[label], sizeof c->point[label]);
    }
}

void phyfec_constellation_map(const phyfec_constellation *constellation, const uint8_t *bits,
                              size_t count, float *symbols)
{
    /* A constant width unrolls the inner loop where it costs the most for each bit. */
    if (constellation->bits == 1)
        map_symbols(constellation, 1, bits, count, symbols);
    else if (constellation->bits == 2)
        map_symbols(constellation, 2, bits, count, symbols);
    else
        map_symbols(constellation, constellation->bits, bits, count, symbols);
}

void phyfec_constellation_demap(const phyfec_constellation *constellation, const float *symbols,
                                size_t count, float variance, float *llrs)
{
    constellation->kernels->demap(constellation, symbols, count, &variance, 0, llrs);
}

void phyfec_constellation_demap_each(const phyfec_constellation *constellation,
                                     const float *symbols, size_t count, const float *variances,
                                     float *llrs)
{
    constellation->kernels->demap(constellation, symbols, count, variances, 1, llrs);
}

/* The mean of |received - sent|^2 over the finite symbols, were the noise of this variance. */
static float expected_error(const phyfec_constellation *c, const float *symbols, size_t count,
                            float variance)
{
    enum { BATCH = 256 };
    float finite[2 * BATCH], means[2 * BATCH];
    double total = 0;
    size_t used = 0;
    for (size_t i = 0; i < count;) {
        size_t held = 0;
        for (; i < count && held < BATCH; i++)
            if (isfinite(symbols[2 * i]) && isfinite(symbols[2 * i + 1]))
                memcpy(finite + 2 * held++, symbols + 2 * i, 2 * sizeof(float));
        total += c->kernels->expect(c, finite, held, variance, means);
        for (size_t k = 0; k < 2 * held; k++)
            total += (double)(finite[k] - means[k]) * (finite[k] - means[k]);
        used += held;
    }
    return used ? (float)fmin(total / (double)used, 1e30) : NAN;
}

/* The likeliest variance is the one that expects an error of itself. Iterating that crawls where
 * the points blur together, so it is bracketed instead: distances to the nearest points give too
 * little, and ignoring the symbols' positions too much. */
float phyfec_constellation_estimate_variance(const phyfec_constellation *constellation,
                                             const float *symbols, size_t count)
{
    float low = expected_error(constellation, symbols, count, 0);
    if (!(low > 0))
        return low;
    float high = expected_error(constellation, symbols, count, INFINITY);
    for (int step = 0; step < 16 && high > 1.01F * low; step++) {
        const float middle = sqrtf(low) * sqrtf(high);
        const float error = expected_error(constellation, symbols, count, middle);
        *(error > middle ? &low : &high) = error;
    }
    return sqrtf(low) * sqrtf(high);
}

void phyfec_constellation_destroy(phyfec_constellation *constellation)
{
    if (constellation)
        arena_destroy(constellation->owner);
}
