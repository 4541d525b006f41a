/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A constellation of any points. It has no axes to take apart, so every point is visited. */
#include "mapping/constellation.h"

#include "base/bits.h"

#include <math.h>

#define LEAST_VARIANCE 1e-12

/* Fills in each point's log-likelihood less the best one's. */
static void weigh(const phyfec_constellation *c, const float *symbol, double variance, float *logs)
{
    double distances[1 << MAX_BITS_PER_SYMBOL], least = INFINITY;
    for (size_t i = 0; i < (size_t)1 << c->bits; i++) {
        const double x = c->point[i][0], y = c->point[i][1];
        distances[i] = x * x + y * y - 2 * (x * symbol[0] + y * symbol[1]);
        least = distances[i] < least ? distances[i] : least;
    }
    for (size_t i = 0; i < (size_t)1 << c->bits; i++)
        logs[i] = (float)fmax((least - distances[i]) / fmax(variance, LEAST_VARIANCE), -1e30);
}

static void demap_symbol(const phyfec_constellation *c, const float *logs, float *llrs)
{
    float sums[MAX_BITS_PER_SYMBOL][2] = {{0}}, best[MAX_BITS_PER_SYMBOL][2];
    for (size_t k = 0; k < c->bits; k++)
        best[k][0] = best[k][1] = -INFINITY;
    for (size_t i = 0; i < (size_t)1 << c->bits; i++) {
        const float weight = logs[i] > -80 ? expf(logs[i]) : 0;
        for (size_t k = 0; k < c->bits; k++) {
            float *top = &best[k][i >> k & 1];
            sums[k][i >> k & 1] += weight;
            *top = logs[i] > *top ? logs[i] : *top;
        }
    }
    for (size_t k = 0; k < c->bits; k++)
        llrs[k] = sums[k][0] > 0 && sums[k][1] > 0 ? logf(sums[k][1] / sums[k][0])
                                                   : best[k][1] - best[k][0];
}

static void demap(const phyfec_constellation *c, const float *symbols, size_t count,
                  const float *variances, size_t stride, float *llrs)
{
    for (; count--; symbols += 2, variances += stride, llrs += c->bits) {
        float logs[1 << MAX_BITS_PER_SYMBOL] = {0};
        if (isfinite(symbols[0]) && isfinite(symbols[1]) && *variances >= 0)
            weigh(c, symbols, *variances, logs);
        demap_symbol(c, logs, llrs);
    }
}

static float expect(const phyfec_constellation *c, const float *symbols, size_t count,
                    float variance, float *means)
{
    float spread = 0;
    for (; count--; symbols += 2, means += 2) {
        float logs[1 << MAX_BITS_PER_SYMBOL], total = 0, x = 0, y = 0, energy = 0;
        weigh(c, symbols, variance, logs);
        for (size_t i = 0; i < (size_t)1 << c->bits; i++) {
            const float weight = logs[i] > -20 ? expf(logs[i]) : 0, *point = c->point[i];
            total += weight;
            x += weight * point[0];
            y += weight * point[1];
            energy += weight * (point[0] * point[0] + point[1] * point[1]);
        }
        means[0] = x / total;
        means[1] = y / total;
        spread += fmaxf(energy / total - means[0] * means[0] - means[1] * means[1], 0);
    }
    return spread;
}

static phyfec_constellation *build(arena *a, const float *points, size_t count)
{
    static const constellation_kernels by_points = {demap, NULL, expect};
    if (count < 2 || count > 1 << MAX_BITS_PER_SYMBOL || count & (count - 1))
        arena_refuse(a, "%zu points are not a power of two from 2 to 256", count);
    phyfec_constellation *c = arena_ok(a) ? ARENA_NEW(a, phyfec_constellation, 1) : NULL;
    if (!c)
        return NULL;
    *c = (phyfec_constellation){
        .owner = a, .kernels = &by_points, .bits = (unsigned)__builtin_ctzl(count)};
    for (uint32_t i = 0; i < 2 * count; i++) {
        if (!(fabsf(points[i]) < 1e15f))
            arena_refuse(a, "point %u is not finite", i / 2);
        c->point[bits_reverse(i / 2, c->bits)][i % 2] = points[i];
    }
    return c;
}

phyfec_constellation *phyfec_constellation_create_from(const float *points, size_t count,
                                                       phyfec_error *error)
{
    arena *a = arena_create("constellation", PHYFEC_ISA_AUTO, error);
    return a ? arena_finish(a, build(a, points, count)) : NULL;
}
