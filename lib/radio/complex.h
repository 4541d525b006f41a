/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Complex values, with products that skip C's costly rescue of infinities. */
#ifndef PHYFEC_RADIO_COMPLEX_H
#define PHYFEC_RADIO_COMPLEX_H

#include <complex.h>
#include <math.h>

#define PI 3.14159265358979323846

typedef float complex cfloat;
typedef double complex cdouble;

static inline cfloat cf(float re, float im) { return __builtin_complex(re, im); }
static inline cdouble cd(double re, double im) { return __builtin_complex(re, im); }

static inline cfloat cf_times(cfloat a, cfloat b)
{
    return cf(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
              crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* a times the conjugate of b. */
static inline cdouble cd_against(cdouble a, cdouble b)
{
    return cd(creal(a) * creal(b) + cimag(a) * cimag(b), cimag(a) * creal(b) - creal(a) * cimag(b));
}

static inline double cd_power(cdouble a) { return creal(a) * creal(a) + cimag(a) * cimag(a); }

/* e^(2 pi j cycles). */
static inline cdouble cd_turn(double cycles)
{
    const double angle = 2 * PI * (cycles - floor(cycles));
    return cd(cos(angle), sin(angle));
}

static inline cfloat cf_turn(double cycles)
{
    const float angle = (float)(2 * PI * (cycles - (double)(long long)cycles));
    return cf(cosf(angle), sinf(angle));
}

#endif
