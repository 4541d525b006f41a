/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/soft.h"

#include <math.h>
#include <string.h>

soft_threshold soft_threshold_at(float rate)
{
    static const float doubts[] = {0.850f, 0.739f, 0.624f, 0.510f, 0.403f, 0.306f,
                                   0.223f, 0.155f, 0.103f, 0.064f, 0.037f};
    rate = rate < 1 ? rate : 1;
    const int tenth = rate < 1 ? (int)(10 * rate) : 9;
    return (soft_threshold){0.6f + rate * (4.4f + 5 * rate * rate),
                            doubts[tenth] +
                                (10 * rate - (float)tenth) * (doubts[tenth + 1] - doubts[tenth])};
}

void phyfec_soft_from_float64(const double *values, size_t count, float *out)
{
    int64_t exponents = 0, finite = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        const int64_t exponent = (int64_t)(bits >> 52 & 0x7ff);
        const bool counts = bits << 1 && exponent != 0x7ff;
        exponents += counts ? exponent - 1022 : 0;
        finite += counts;
    }
    const int64_t usual = finite ? exponents / finite : 0;
    const double gain = usual > 110 || usual < -110 ? ldexp(1, (int)-usual) : 1;
    for (size_t i = 0; i < count; i++)
        out[i] = (float)(values[i] * gain);
}
