/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/rescale.h"

#include "base/sizes.h"

#include <string.h>

#define RUN 1024
#define BINS 512     /* half an octave each: a float's exponent and the first bit after it */
#define BINS_IN_4X 4 /* a factor of four */
#define LEAST_STEP 1.3

/* The magnitudes of one level of noise are spread evenly near 0, so a quarter as many lie below a
 * 24th of the typical one as below a sixth. A weak part breaks that proportion, or swells both. */
static bool is_uneven(const soft_kernels *kernels, phyfec_soft soft, size_t count, soft_level level)
{
    if (100 * level.outliers > count)
        return true;
    size_t up_to_2 = 0, up_to_8 = 0;
    int8_t steps[RUN];
    for (size_t first = 0; first < count; first += RUN) {
        const size_t part = size_min(RUN, count - first);
        kernels->quantise(phyfec_soft_skip(soft, first), part, level, 24, 8, steps);
        up_to_2 += kernels->clipped_sum(steps, part, 2);
        up_to_8 += kernels->clipped_sum(steps, part, 8);
    }
    const double known = (double)level.known;
    const double faintest = known - (double)up_to_2 / 2, faint = known - (double)up_to_8 / 8;
    return faintest > 2 + 0.35 * faint || faint > 0.2 * known;
}

/* below[b] counts the finite magnitudes other than 0 in the bins before b. */
typedef struct {
    uint32_t below[BINS + BINS_IN_4X + 2];
    size_t first, end; /* the bins in use */
} histogram;

static double middle_of(size_t bin)
{
    const uint32_t bits = (uint32_t)bin << 22 | 1u << 21;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void count_magnitudes(phyfec_soft soft, size_t count, histogram *h)
{
    *h = (histogram){.first = BINS};
    for (size_t i = 0; i < count; i++) {
        const float value = soft_at(soft, i);
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        const size_t bin = (bits & INT32_MAX) >> 22;
        if (value != 0 && bin < BINS - 2) {
            h->below[bin + 1]++;
            h->first = size_min(h->first, bin);
            h->end = size_max(h->end, bin + 1);
        }
    }
    for (size_t bin = h->first; bin <= h->end + BINS_IN_4X; bin++)
        h->below[bin + 1] += h->below[bin];
}

/* The least gain at which the values' total doubt is no more than `allowed`. */
static double fitted_gain(const histogram *h, double allowed)
{
    double total = 0;
    size_t bin = h->first;
    for (; bin < size_min(h->end + BINS_IN_4X, BINS - 3); bin++) {
        total += (h->below[bin + 1] - h->below[bin]) * middle_of(bin);
        if (h->below[bin + 1] - total / middle_of(bin + 1) > allowed)
            break;
    }
    return SOFT_SURE / middle_of(bin);
}

typedef struct {
    double median;
    size_t weaker; /* values in the parts below */
} frame_part;

/* The frame's parts, the weakest first. Within a part, four times a magnitude has four times as
 * many below it; past the median, not even twice as many. */
static size_t find_parts(const histogram *h, size_t least, frame_part *parts, size_t most)
{
    size_t count = 0;
    for (size_t bin = h->first, before = 0; bin < h->end && count < most; bin++) {
        const size_t here = h->below[bin + 1] - before;
        if (here >= least && h->below[bin + 1 + BINS_IN_4X] - before < 2 * here) {
            parts[count++] = (frame_part){middle_of(bin), before};
            bin += BINS_IN_4X;
            before = h->below[bin + 1];
        }
    }
    return count;
}

static bool is_near(double a, double b) { return a < LEAST_STEP * b && b < LEAST_STEP * a; }

static void add_gain(rescale_plan *plan, double gain, double tried)
{
    bool known = is_near(gain, tried);
    for (size_t i = 0; i < plan->count; i++)
        known |= is_near(gain, plan->gains[i]);
    if (!known && plan->count < RESCALE_MOST)
        plan->gains[plan->count++] = gain;
}

rescale_plan rescale_plan_for(const soft_kernels *kernels, phyfec_soft soft, size_t count,
                              size_t information_bits, bool fitted)
{
    if (soft.type == SOFT_LLR)
        return (rescale_plan){0};
    const soft_level level = kernels->measure(soft, count);
    rescale_plan plan = {.typical = level.typical};
    if (level.typical <= 0 || level.known < information_bits ||
        !is_uneven(kernels, soft, count, level))
        return plan;
    const soft_threshold usual = soft_threshold_at((float)information_bits / (float)level.known);
    histogram h;
    count_magnitudes(soft, count, &h);
    const double fit = fitted_gain(&h, usual.doubt * (double)level.known);
    const double tried = fitted ? fit : level.outliers ? 0 : usual.mean / level.typical;
    add_gain(&plan, fit, tried);

    /* A strong part may have to do alone. A weak one may be far below the code's threshold, with
     * the strong one making up for it. */
    static const double shares[] = {0.7, 1.15, 0.4, 0.2};
    frame_part parts[8];
    const size_t part_count = find_parts(&h, size_max(3, count / 200), parts, COUNT_OF(parts));
    for (size_t p = part_count; p--;) {
        const size_t alone = level.known - parts[p].weaker;
        const double mean = soft_threshold_at((float)information_bits / (float)alone).mean;
        for (int times = 1; parts[p].weaker && alone > information_bits && times <= 2; times++)
            add_gain(&plan, times * mean / parts[p].median, tried);
        for (size_t i = 0; p + 1 < part_count && i < COUNT_OF(shares); i++)
            add_gain(&plan, shares[i] * usual.mean / parts[p].median, tried);
    }
    return plan;
}
