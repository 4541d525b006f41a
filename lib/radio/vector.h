/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Passes over arrays of complex values. They are VOLK's, under names that do not depend on its
 * version. An output may be one of the inputs. */
#ifndef PHYFEC_RADIO_VECTOR_H
#define PHYFEC_RADIO_VECTOR_H

#include "radio/complex.h"

#include <stddef.h>
#include <volk/volk.h>

/* out[i] = in[i] e^(2 pi j (phase + i step)). */
static inline void vector_rotate(const cfloat *in, size_t count, double phase, double step,
                                 cfloat *out)
{
    cfloat phasor = cf_turn(phase);
    const cfloat stride = cf_turn(step);
#if VOLK_VERSION_MAJOR * 100 + VOLK_VERSION_MINOR >= 301
    volk_32fc_s32fc_x2_rotator2_32fc(out, in, &stride, &phasor, (unsigned)count);
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in, stride, &phasor, (unsigned)count);
#endif
}

static inline void vector_turn(const cfloat *in, cfloat factor, size_t count, cfloat *out)
{
#if VOLK_VERSION_MAJOR * 100 + VOLK_VERSION_MINOR >= 301
    volk_32fc_s32fc_multiply2_32fc(out, in, &factor, (unsigned)count);
#else
    volk_32fc_s32fc_multiply_32fc(out, in, factor, (unsigned)count);
#endif
}

static inline void vector_times(const cfloat *a, const cfloat *b, size_t count, cfloat *out)
{
    volk_32fc_x2_multiply_32fc(out, a, b, (unsigned)count);
}

/* a times the conjugate of b. */
static inline void vector_against(const cfloat *a, const cfloat *b, size_t count, cfloat *out)
{
    volk_32fc_x2_multiply_conjugate_32fc(out, a, b, (unsigned)count);
}

static inline void vector_weigh(const cfloat *a, const float *weights, size_t count, cfloat *out)
{
    volk_32fc_32f_multiply_32fc(out, a, weights, (unsigned)count);
}

static inline void vector_scale(const cfloat *a, float factor, size_t count, cfloat *out)
{
    volk_32f_s32f_multiply_32f((float *)out, (const float *)a, factor, 2 * (unsigned)count);
}

static inline void vector_add(const cfloat *a, const cfloat *b, size_t count, cfloat *out)
{
    volk_32f_x2_add_32f((float *)out, (const float *)a, (const float *)b, 2 * (unsigned)count);
}

static inline void vector_subtract(const cfloat *a, const cfloat *b, size_t count, cfloat *out)
{
    volk_32f_x2_subtract_32f((float *)out, (const float *)a, (const float *)b, 2 * (unsigned)count);
}

/* The squared magnitudes. */
static inline void vector_powers(const cfloat *a, size_t count, float *out)
{
    volk_32fc_magnitude_squared_32f(out, a, (unsigned)count);
}

/* The sum of a times the conjugate of b. */
static inline cfloat vector_correlate(const cfloat *a, const cfloat *b, size_t count)
{
    cfloat sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, (unsigned)count);
    return sum;
}

static inline float vector_energy(const cfloat *a, size_t count)
{
    float sum;
    volk_32f_x2_dot_prod_32f(&sum, (const float *)a, (const float *)a, 2 * (unsigned)count);
    return sum;
}

static inline cfloat vector_total(const cfloat *a, size_t count)
{
    cfloat sum;
    volk_32fc_accumulator_s32fc(&sum, a, (unsigned)count);
    return sum;
}

static inline void reals_scale(const float *a, float factor, size_t count, float *out)
{
    volk_32f_s32f_multiply_32f(out, a, factor, (unsigned)count);
}

static inline float reals_total(const float *a, size_t count)
{
    float sum;
    volk_32f_accumulator_s32f(&sum, a, (unsigned)count);
    return sum;
}

static inline void reals_add(const float *a, const float *b, size_t count, float *out)
{
    volk_32f_x2_add_32f(out, a, b, (unsigned)count);
}

static inline size_t reals_largest(const float *a, size_t count)
{
    uint32_t index = 0;
    volk_32f_index_max_32u(&index, a, (unsigned)count);
    return index;
}

#endif
