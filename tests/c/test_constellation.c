/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/constellation.h"
#include "support/channel.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

enum { COUNT = 4099 };
static const unsigned widths[] = {1, 2, 4, 6, 8};
static uint8_t bits[COUNT * 8];
static float symbols[COUNT * 2], llrs[COUNT * 8], others[COUNT * 8];

/* TS 38.211 5.1.2 to 5.1.6, written out. */
static double standard_axis(unsigned width, unsigned label, unsigned axis)
{
    double s[4];
    for (unsigned k = 0; k < 4; k++)
        s[k] = label >> (width == 1 ? 0 : 2 * k + axis) & 1 ? -1 : 1;
    return width <= 2   ? s[0] / sqrt(2)
           : width == 4 ? s[0] * (2 - s[1]) / sqrt(10)
           : width == 6 ? s[0] * (4 - s[1] * (2 - s[2])) / sqrt(42)
                        : s[0] * (8 - s[1] * (4 - s[2] * (2 - s[3]))) / sqrt(170);
}

static double brute_force_llr(unsigned width, const float *y, double variance, unsigned bit)
{
    double sum[2] = {-INFINITY, -INFINITY};
    for (unsigned label = 0; label < 1U << width; label++) {
        const double re = y[0] - standard_axis(width, label, 0);
        const double im = y[1] - standard_axis(width, label, 1);
        const double metric = -(re * re + im * im) / variance;
        double *side = &sum[label >> bit & 1];
        *side = fmax(*side, metric) + log1p(exp(-fabs(*side - metric)));
    }
    return sum[1] - sum[0];
}

static phyfec_constellation *send(unsigned width, double variance)
{
    uint64_t seed = width;
    phyfec_constellation *c = phyfec_constellation_create(width, NULL);
    channel_random_bits(&seed, COUNT * width, bits);
    phyfec_constellation_map(c, bits, COUNT, symbols);
    for (size_t i = 0; i < 2 * COUNT; i++)
        symbols[i] += (float)(sqrt(variance / 2) * channel_gaussian(&seed));
    return c;
}

static void points_are_the_standards(void **state)
{
    (void)state;
    for (size_t w = 0; w < 5; w++) {
        phyfec_constellation_destroy(send(widths[w], 0));
        for (size_t i = 0; i < 2 * COUNT; i++) {
            unsigned label = 0;
            for (unsigned k = 0; k < widths[w]; k++)
                label |= (unsigned)bits[i / 2 * widths[w] + k] << k;
            assert_true(fabs(symbols[i] - standard_axis(widths[w], label, i % 2)) < 1e-6);
        }
    }
}

static void llrs_match_brute_force_on_every_set(void **state)
{
    (void)state;
    enum { SOME = 203 };
    float variances[SOME];
    for (size_t i = 0; i < SOME; i++)
        variances[i] = powf(10, 1 - (float)(i % 41) / 10);
    for (size_t w = 0; w < 5; w++) {
        const unsigned width = widths[w];
        phyfec_constellation *c = send(width, 0.1);
        phyfec_constellation_demap_each(c, symbols, SOME, variances, llrs);
        for (size_t i = 0; i < SOME * width; i++) {
            const double want =
                brute_force_llr(width, symbols + i / width * 2, variances[i / width], i % width);
            assert_true(fabs(llrs[i] - want) < (fabs(want) < 79 ? 1e-3 : 0.01 * fabs(want)));
        }
        constellation_ops_generic.demap(c, symbols, SOME, variances, 1, others);
        assert_memory_equal(llrs, others, SOME * width * sizeof(float));
        phyfec_constellation_demap(c, symbols + 2 * 7, 1, variances[7], others);
        assert_memory_equal(llrs + 7 * width, others, width * sizeof(float));
        phyfec_constellation_destroy(c);
    }
}

static void values_that_are_not_finite_give_erasures(void **state)
{
    (void)state;
    const float useless[] = {INFINITY, NAN, -1};
    for (size_t w = 0; w < 5; w++) {
        const unsigned width = widths[w];
        phyfec_constellation *c = send(width, 0);
        symbols[0] = NAN;
        symbols[3] = -INFINITY;
        symbols[4] *= 1e38F;
        phyfec_constellation_demap(c, symbols, 50, 0, llrs);
        for (size_t i = 0; i < 50 * width; i++) {
            assert_true(i < 2 * width ? llrs[i] == 0 : isfinite(llrs[i]));
            assert_true(i < 3 * width || (llrs[i] > 0) == bits[i]);
        }
        for (size_t v = 0; v < 3; v++) {
            phyfec_constellation_demap(c, symbols, 50, useless[v], llrs);
            for (size_t i = 0; i < 50 * width; i++)
                assert_true(llrs[i] == 0);
        }
        assert_true(isnan(phyfec_constellation_estimate_variance(c, symbols, 2)));
        phyfec_constellation_destroy(c);
    }
}

static void variance_is_estimated_where_points_blur_together(void **state)
{
    (void)state;
    const double variances[] = {1e-4, 0.1, 1};
    for (size_t i = 0; i < 15; i++) {
        phyfec_constellation *c = send(widths[i / 3], variances[i % 3]);
        symbols[10] = NAN;
        const double ratio =
            phyfec_constellation_estimate_variance(c, symbols, COUNT) / variances[i % 3];
        assert_true(ratio > 0.8 && ratio < 1.25);
        phyfec_constellation_destroy(c);
    }
}

static void other_modulations_are_refused(void **state)
{
    (void)state;
    phyfec_error error;
    assert_int_equal(phyfec_modulation_bits("64-QAM", NULL), 6);
    assert_int_equal(phyfec_modulation_bits("qpsk2", &error), 0);
    assert_non_null(strstr(error.message, "qpsk2"));
    assert_null(phyfec_constellation_create(3, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_the_standards),
        cmocka_unit_test(llrs_match_brute_force_on_every_set),
        cmocka_unit_test(values_that_are_not_finite_give_erasures),
        cmocka_unit_test(variance_is_estimated_where_points_blur_together),
        cmocka_unit_test(other_modulations_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
