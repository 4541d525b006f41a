/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adding probabilities that are held as costs, which are minus their logarithms. */
#ifndef PHYFEC_SIMD_LOG_SUM_H
#define PHYFEC_SIMD_LOG_SUM_H

#include "simd/simd.h"

#define FAR_NATS 10

/* The cost of one way or the other: the lesser, less ln(1 + e^-|a - b|) for log-MAP. The polynomial
 * is within 0.0002 of that. */
SIMD_INLINE vf32 either(vf32 a, vf32 b, float nats)
{
    static const float terms[] = {-20.0365491f, 69.9419425f, -95.1041866f, 65.8941209f,
                                  -24.0766179f, 4.3352784f,  -0.2606088f};
    const vf32 least = vf32_min(a, b);
    if (nats == 0)
        return least;
    const vf32 t = vf32_max(1 - (vf32_max(a, b) - least) * (nats / FAR_NATS), vf32_splat(0));
    vf32 sum = vf32_splat(terms[0]);
    UNROLL
    for (size_t i = 1; i < sizeof terms / sizeof *terms; i++)
        sum = sum * t + terms[i];
    return least - sum * t * t * t * (1 / nats);
}

#endif
