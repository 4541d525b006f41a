/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.214 5.1.3.2. */
#include "base/error.h"
#include "base/sizes.h"

#include <math.h>
#include <phyfec/nr_sch.h>

/* Table 5.1.3.2-1. */
static const uint16_t small_sizes[93] = {
    24,   32,   40,   48,   56,   64,   72,   80,   88,   96,   104,  112,  120,  128,  136,  144,
    152,  160,  168,  176,  184,  192,  208,  224,  240,  256,  272,  288,  304,  320,  336,  352,
    368,  384,  408,  432,  456,  480,  504,  528,  552,  576,  608,  640,  672,  704,  736,  768,
    808,  848,  888,  928,  984,  1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416,
    1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536,
    2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824};

static size_t floor_log2(double x) { return x < 1 ? 0 : (size_t)ilogb(x); }

/* Step 3. */
static size_t small_size(double n_info)
{
    const size_t step = (size_t)1 << size_max(3, floor_log2(n_info / 64));
    const size_t quantised = step * (size_t)(n_info / (double)step);
    const uint16_t *size = small_sizes;
    while (*size < quantised)
        size++;
    return *size;
}

/* Step 4. */
static size_t large_size(double n_info, double rate)
{
    const size_t step = (size_t)1 << floor_log2((n_info - 24) / 32);
    const size_t quantised = size_max(3840, step * (size_t)round((n_info - 24) / (double)step));
    const size_t blocks = rate <= 0.25       ? ceil_div(quantised + 24, 3816)
                          : quantised > 8424 ? ceil_div(quantised + 24, 8424)
                                             : 1;
    return round_up(quantised + 24, 8 * blocks) - 24;
}

static phyfec_status check(const phyfec_nr_allocation *a, phyfec_error *error)
{
    const phyfec_status bad = PHYFEC_BAD_ARGUMENT;
    if (a->prbs < 1 || a->prbs > 275)
        return error_set(error, bad, "prbs=%zu is not from 1 to 275", a->prbs);
    if (a->re_per_prb < 1 || a->re_per_prb > 168)
        return error_set(error, bad, "re_per_prb=%zu is not from 1 to 168", a->re_per_prb);
    if (!(a->rate > 0 && a->rate < 1))
        return error_set(error, bad, "rate=%g is not between 0 and 1", a->rate);
    if (a->qm < 1 || a->qm > 8 || (a->qm > 1 && a->qm % 2))
        return error_set(error, bad, "qm=%zu is not one of 1, 2, 4, 6, 8", a->qm);
    if (a->layers < 1 || a->layers > 4)
        return error_set(error, bad, "layers=%zu is not from 1 to 4", a->layers);
    if (a->scaling != 1 && a->scaling != 0.5 && a->scaling != 0.25)
        return error_set(error, bad, "scaling=%g is not one of 1, 0.5, 0.25", a->scaling);
    return PHYFEC_SUCCESS;
}

size_t phyfec_nr_tbs(const phyfec_nr_allocation *allocation, phyfec_error *error)
{
    const phyfec_nr_allocation *a = allocation;
    if (check(a, error) != PHYFEC_SUCCESS)
        return 0;
    /* The standard's rates are multiples of 1/2048, so this product is exact. */
    const size_t coded_bits = size_min(156, a->re_per_prb) * a->prbs * a->qm * a->layers;
    const double n_info = (double)coded_bits * a->rate * a->scaling;
    return n_info <= 3824 ? small_size(n_info) : large_size(n_info, a->rate);
}
