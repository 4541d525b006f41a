/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/feedback.h"

#include "radio/vector.h"

#include <string.h>

/* Levinson and Durbin's recursion. */
void predictor_design(predictor *p, const cfloat *correlation)
{
    cdouble a[PREDICTOR] = {0}, old[PREDICTOR];
    double error = p->linear = crealf(correlation[0]);
    for (size_t m = 0; m < PREDICTOR; m++) {
        cdouble sum = correlation[m + 1];
        for (size_t k = 0; k < m; k++)
            sum -= cd_against(a[k], conjf(correlation[m - k]));
        const cdouble reflection = sum / error;
        if (!(cd_power(reflection) < 1))
            break;
        memcpy(old, a, m * sizeof *a);
        for (size_t k = 0; k < m; k++)
            a[k] -= cd_against(reflection, old[m - 1 - k]);
        a[m] = reflection;
        error *= 1 - cd_power(reflection);
    }
    for (size_t k = 0; k < PREDICTOR; k++)
        p->weights[PREDICTOR - 1 - k] = (cfloat)conj(a[k]);
    p->left = error;
}

/* The levels of one axis lie at odd multiples of `half`, up to `top`. A decision is soft within
 * `softness` of an edge, in the same units. */
typedef struct {
    float half, top, softness;
    bool diagonal;
} slicer;

static slicer slicer_for(const recovery *r, size_t group, double variance)
{
    const size_t training = r->format->training_groups;
    const unsigned bits = group < training ? 2 : recovery_constellation(r, group)->bits;
    const float levels = (float)(1U << (bits + 1) / 2);
    const float half = sqrtf(1.5F / (levels * levels - 1));
    return (slicer){half, levels - 1, (float)variance / (half * half * (bits == 1 ? 6 : 3)),
                    bits == 1};
}

bool feedback_is_safe(const predictor *p, const recovery *r, size_t group)
{
    return slicer_for(r, group, p->left / (1 - p->left)).softness < 1.F / 3;
}

/* The nearest level, drawn towards the next where the edge between them is near. */
static float slice(const slicer *s, float x, float *doubt)
{
    const float scaled = x / s->half, inner = s->top - 1;
    const float edge = 2 * rintf(0.5F * (scaled > inner    ? inner
                                         : scaled > -inner ? scaled
                                                           : -inner));
    const float lean = (scaled - edge) / s->softness, side = lean > 1 ? 1 : lean > -1 ? lean : -1;
    *doubt += 1 - side * side;
    return (edge + side) * s->half;
}

static cfloat decide(const slicer *s, cfloat level, float *doubt)
{
    if (s->diagonal)
        level = cf(1, 1) * ((crealf(level) + cimagf(level)) / 2);
    return cf(slice(s, crealf(level), doubt), slice(s, cimagf(level), doubt));
}

double feedback_run(const predictor *p, recovery *r, size_t first, size_t count,
                    const cfloat *linear, cfloat gain, cfloat *sent)
{
    const float bias = (float)(1 - p->linear), unbias = (float)(1 / (1 - p->left));
    const slicer s = slicer_for(r, first / GROUP, p->left * unbias);
    const cfloat correction = conjf(gain) / (float)(cd_power(gain) + 1e-6);
    cfloat errors[PREDICTOR + STRETCH];
    float doubt = 0;
    for (size_t i = 0; i < PREDICTOR; i++)
        errors[i] = bias * (linear - PREDICTOR)[i] - (sent - PREDICTOR)[i];
    for (size_t i = 0, k = first; i < count; i++, k++) {
        r->symbols[k] =
            (bias * linear[i] - vector_correlate(errors + i, p->weights, PREDICTOR)) * unbias;
        const cfloat level = cf_times(r->symbols[k], correction);
        cfloat symbol;
        if (k < r->format->training_groups * GROUP)
            symbol = r->training[k];
        else if (k % GROUP == PILOT_SLOT)
            symbol = layout_pilot(r->format, k / GROUP, PILOT_SLOT);
        else
            symbol = decide(&s, level - cf_times(r->image, conjf(level)), &doubt);
        sent[i] = cf_times(recovery_as_sent(r, symbol), gain);
        errors[PREDICTOR + i] = bias * linear[i] - sent[i];
    }
    return doubt * s.half * s.half / (double)count;
}
