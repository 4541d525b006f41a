/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <math.h>
#include <phyfec/soft.h>
#include <string.h>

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
