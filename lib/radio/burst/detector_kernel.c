/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Real and imaginary parts lie apart. A lane is a position in mark() and a frequency in spectrum().
 * Samples are below 1e12, so that squares summed over a preamble stay finite. */
#include "radio/burst/detector.h"
#include "simd/simd.h"

#define LANE_COUNT 8
#define PAIR (2 * DETECTOR_RUN)
#define TURNS 3
/* Of |the sum of products| / energy, which is 0.24 in noise and 7.5 on a clean preamble. */
#define MARK_THRESHOLD 0.7F

typedef struct {
    vf32 re, im;
} values;

/* energy[i] is that of the PAIR symbols from position i on. */
static void split(detector *d, size_t count)
{
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        const vi32 low = vi32_load(d->filtered + i), high = vi32_load(d->filtered + i + 4);
        const vf32 re = (vf32)VECTOR_SHUFFLE(vi32, low, high, 0, 2, 4, 6, 8, 10, 12, 14);
        const vf32 im = (vf32)VECTOR_SHUFFLE(vi32, low, high, 1, 3, 5, 7, 9, 11, 13, 15);
        vf32_store(d->real + i, re);
        vf32_store(d->imaginary + i, im);
        vf32_store(d->energy + i, re * re + im * im);
    }
    for (size_t i = 0; i + PAIR < count; i += LANE_COUNT) {
        vf32 sum = {0};
        UNROLL
        for (int k = 0; k < PAIR; k++)
            sum += vf32_load(d->energy + i + 2 * k);
        vf32_store(d->energy + i, sum);
    }
}

SIMD_INLINE vf32 run_sum(const float *parts, const float *chip, size_t first)
{
    vf32 sum = vf32_load(parts + 2 * first) * chip[first];
    UNROLL
    for (size_t k = 1; k < DETECTOR_RUN; k++)
        sum += vf32_load(parts + 2 * (first + k)) * chip[first + k];
    return sum;
}

/* Two runs are joined in three ways, for a carrier that turns by 0 or a quarter either way from one
 * to the next. On a preamble, each joined sum times the conjugate of the last has the same angle.
 */
SIMD_INLINE uint32_t promising(const detector *d, size_t position)
{
    const float *re = d->real + position, *im = d->imaginary + position;
    values last[TURNS] = {{{0}, {0}}}, total[TURNS] = {{{0}, {0}}};
    vf32 energy = vf32_splat(1e-30F);
    for (size_t k = 0; k < PREAMBLE; k += PAIR) {
        const vf32 ar = run_sum(re, d->chip, k), br = run_sum(re, d->chip, k + DETECTOR_RUN);
        const vf32 ai = run_sum(im, d->chip, k), bi = run_sum(im, d->chip, k + DETECTOR_RUN);
        const vf32 real[TURNS] = {ar + br, ar + bi, ar - bi};
        const vf32 imaginary[TURNS] = {ai + bi, ai - br, ai + br};
        UNROLL
        for (int t = 0; t < TURNS; t++) {
            total[t].re += real[t] * last[t].re + imaginary[t] * last[t].im;
            total[t].im += imaginary[t] * last[t].re - real[t] * last[t].im;
            last[t].re = real[t];
            last[t].im = imaginary[t];
        }
        energy += vf32_load(d->energy + position + 2 * k);
    }
    const vf32 scale = 1 / (energy * MARK_THRESHOLD);
    vi32 passed = {0};
    UNROLL
    for (int t = 0; t < TURNS; t++) {
        const vf32 x = total[t].re * scale, y = total[t].im * scale;
        passed |= vf32_gt(x * x + y * y, vf32_splat(1));
    }
    return vi32_signs(passed);
}

static void mark(detector *d, size_t count)
{
    split(d, count + 2 * PREAMBLE);
    for (size_t i = 0; i < count; i += LANE_COUNT)
        d->marks[i / LANE_COUNT] = (uint8_t)promising(d, i);
}

static void spectrum(const detector *d, size_t position, float *bins)
{
    float re[DETECTOR_RUNS] = {0}, im[DETECTOR_RUNS] = {0}, energy = 0;
    for (size_t run = 0; run < DETECTOR_RUNS; run++)
        for (size_t k = run * DETECTOR_RUN; k < (run + 1) * DETECTOR_RUN; k++) {
            re[run] += d->real[position + 2 * k] * d->chip[k];
            im[run] += d->imaginary[position + 2 * k] * d->chip[k];
        }
    for (size_t k = 0; k < PREAMBLE; k += PAIR)
        energy += d->energy[position + 2 * k];
    for (size_t bin = 0; bin < DETECTOR_BINS; bin += LANE_COUNT) {
        vf32 x = {0}, y = {0};
        for (size_t run = 0; run < DETECTOR_RUNS; run++) {
            const vf32 c = vf32_load(&d->cosine[run][bin]), s = vf32_load(&d->sine[run][bin]);
            x += c * re[run] + s * im[run];
            y += c * im[run] - s * re[run];
        }
        vf32_store(bins + bin, (x * x + y * y) / energy);
    }
}

const detector_kernels KERNEL(detector_ops) = {mark, spectrum};
