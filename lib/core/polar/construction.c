/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/construction.h"

#include <math.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define MAX_DESIGN_DB 40

/* The Gaussian approximation's phi has three pieces, all handled as logarithms. The usual middle
 * one exceeds 1 near zero, which would make a useless channel look fair in a long code. */
#define PHI_LOW_END 0.867861
#define PHI_MIDDLE_END 10.0

static double log_phi_low(double x) { return (0.0564 * x - 0.485) * x; }
static double log_phi_middle(double x) { return 0.0218 - 0.4527 * pow(x, 0.86); }
static double log_phi_high(double x) { return log(sqrt(PI / x) * (1 - 10 / (7 * x))) - x / 4; }

static double log_phi(double x)
{
    return x < PHI_LOW_END      ? log_phi_low(x)
           : x < PHI_MIDDLE_END ? log_phi_middle(x)
                                : log_phi_high(x);
}

static double log_phi_inverse(double y)
{
    if (y > log_phi_low(PHI_LOW_END))
        return -2 * y / (0.485 + sqrt(0.485 * 0.485 + 4 * 0.0564 * y));
    if (y > log_phi_middle(PHI_MIDDLE_END))
        return pow((0.0218 - y) / 0.4527, 1 / 0.86);
    double x = -4 * y;
    for (int step = 0; step < 4; step++) /* Newton's method */
        x += (log_phi_high(x) - y) / (0.25 + 0.5 / x - 10 / (x * (7 * x - 10)));
    return x;
}

/* ln(1 - (1 - p)^2) from ln p, exact at both ends. */
static double log_either(double log_p)
{
    const double q = -expm1(log_p);
    return q < 0.5 ? log1p(-q * q) : log_p + log1p(q);
}

static double softplus(double x) { return fmax(x, 0) + log1p(exp(-fabs(x))); }

static double ga_better(double mean) { return 2 * mean; }
static double ga_worse(double mean) { return log_phi_inverse(log_either(log_phi(mean))); }

/* With odds r = (1 - z) / z, squaring z gives odds r (r + 2). */
static double bec_better(double log_odds)
{
    return log_odds + log(2) + softplus(log_odds - log(2));
}
static double bec_worse(double log_odds) { return -bec_better(-log_odds); }

/* The top bit of a position is the first split. */
static void polarise(double *quality, size_t n, double channel, double (*worse)(double),
                     double (*better)(double))
{
    quality[0] = channel;
    for (size_t span = n; span > 1; span /= 2)
        for (size_t i = 0; i < n; i += span) {
            quality[i + span / 2] = better(quality[i]);
            quality[i] = worse(quality[i]);
        }
}

bool polar_check_length(arena *a, size_t n)
{
    return (n >= POLAR_MIN_LENGTH && n <= POLAR_MAX_LENGTH && !(n & (n - 1))) ||
           arena_refuse(a,
                        "n=%zu is not a power of two from %d to %d. For any other length there is "
                        "rate matching: the key e of polar-broadcast, nr-uci and nr-dci",
                        n, POLAR_MIN_LENGTH, POLAR_MAX_LENGTH);
}

static bool check_design(arena *a, size_t n, polar_construction construction, double design)
{
    switch (construction) {
    case POLAR_NR:
        return n <= POLAR_NR_LENGTH ||
               arena_refuse(a, "construction=nr goes up to n=%d, not n=%zu; use ga or bec",
                            POLAR_NR_LENGTH, n);
    case POLAR_GA:
        return fabs(design) <= MAX_DESIGN_DB ||
               arena_refuse(a, "design=%g is not an Es/N0 from -%d to %d dB", design, MAX_DESIGN_DB,
                            MAX_DESIGN_DB);
    case POLAR_BEC:
        return (design > 0 && design < 1) ||
               arena_refuse(a, "design=%g is not an erasure probability between 0 and 1", design);
    }
    return arena_refuse(a, "construction=%d is not one of " POLAR_CONSTRUCTION_NAMES, construction);
}

double *polar_quality(arena *a, size_t n, polar_construction construction, double design)
{
    if (!polar_check_length(a, n) || !check_design(a, n, construction, design))
        return NULL;
    double *quality = ARENA_NEW(a, double, n);
    if (!quality)
        return NULL;
    if (construction == POLAR_GA)
        polarise(quality, n, 4 * pow(10, design / 10), ga_worse, ga_better);
    else if (construction == POLAR_BEC)
        polarise(quality, n, log1p(-design) - log(design), bec_worse, bec_better);
    else
        for (size_t i = 0; i < POLAR_NR_LENGTH; i++)
            if (polar_nr_sequence[i] < n)
                quality[polar_nr_sequence[i]] = (double)i;
    return quality;
}

/* Of two that are equal the later is taken as better, as it is wherever they can be compared. */
static int best_first(const void *first, const void *second)
{
    const double *x = *(const double *const *)first, *y = *(const double *const *)second;
    return *x != *y ? (*x < *y) - (*x > *y) : (x < y) - (x > y);
}

uint32_t *polar_rank(arena *a, size_t n, polar_construction construction, double design)
{
    const double *quality = polar_quality(a, n, construction, design);
    if (!quality)
        return NULL;
    const double **sorted = ARENA_NEW(a, const double *, n);
    uint32_t *order = ARENA_NEW(a, uint32_t, n);
    if (!sorted || !order)
        return NULL;
    for (size_t i = 0; i < n; i++)
        sorted[i] = quality + i;
    qsort(sorted, n, sizeof *sorted, best_first);
    for (size_t i = 0; i < n; i++)
        order[i] = (uint32_t)(sorted[i] - quality);
    return order;
}

double polar_default_design(polar_construction construction, size_t n, size_t k)
{
    /* Brannstrom, Rasmussen and Grant's fit to the LLR variance at which BPSK has this capacity. */
    const double rate = fmin((double)k / (double)n, 0.99);
    const double variance = pow(-log2(1 - pow(rate, 1 / 1.1064)) / 0.3073, 1 / 0.8935);
    const double esn0_db = fmax(round(100 * log10(variance / 8) + 13) / 10, -MAX_DESIGN_DB);
    return construction == POLAR_BEC ? floor(1e4 * exp(-pow(10, esn0_db / 10))) / 1e4 : esn0_db;
}
