/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "sim/noise.h"
#include "support/testing.h"

#include <math.h>
#include <phyfec/sim.h>
#include <string.h>

#define BLOCK 4096
#define SLACK 32

static const noise_kernels *fastest_noise(void)
{
    phyfec_isa isa = PHYFEC_ISA_AUTO;
    assert_int_equal(phyfec_isa_resolve(&isa, NULL), PHYFEC_SUCCESS);
    return KERNEL_PICK(noise_ops, isa);
}

/* Within 4.5 deviations of a Poisson count. */
static void assert_count(double count, double expected)
{
    if (fabs(count - expected) > 4.5 * sqrt(expected))
        fail_msg("counted %.0f, expected %.1f", count, expected);
}

static void gaussian_matches_its_distribution_into_both_tails(void **state)
{
    (void)state;
    enum { STREAMS = 25000, BINS = 5 };
    const noise_kernels *noise = fastest_noise();
    double above[BINS] = {0}, below[BINS] = {0}, same_sign[2] = {0};
    float x[BLOCK + SLACK];
    for (uint64_t stream = 0; stream < STREAMS; stream++) {
        noise_source source;
        noise_seed(&source, 1, stream);
        noise->gaussian(&source, BLOCK, x);
        for (int bin = 0; bin < BINS; bin++) {
            int high = 0, low = 0;
            for (int i = 0; i < BLOCK; i++) {
                high += x[i] > (float)bin + 0.75f;
                low += x[i] < -(float)bin - 0.75f;
            }
            above[bin] += high;
            below[bin] += low;
        }
        for (int i = 0; i < 256; i++) {
            same_sign[0] += x[i] * x[i + 1] > 0;
            same_sign[1] += x[i] * x[i + 8] > 0; /* the two halves of a pair */
        }
    }
    for (int bin = 0; bin < BINS; bin++) {
        const double expected = (double)STREAMS * BLOCK * erfc((bin + 0.75) / sqrt(2)) / 2;
        assert_count(above[bin], expected);
        assert_count(below[bin], expected);
    }
    assert_count(same_sign[0], STREAMS * 128.0);
    assert_count(same_sign[1], STREAMS * 128.0);
}

/* A state that is nearly all zeros draws the smallest uniform numbers that there are. */
static void gaussian_reaches_nine_deviations(void **state)
{
    (void)state;
    noise_source source = {{{0}, {0}, {1, 1, 1, 1}, {0}}};
    float x[16 + SLACK];
    fastest_noise()->gaussian(&source, 16, x);
    assert_float_equal(hypotf(x[0], x[8]), sqrt(2 * 63 * log(2)), 1e-5);
}

static void fades_are_exponential_in_power(void **state)
{
    (void)state;
    enum { STREAMS = 2000 };
    static const float powers[] = {1e-5f, 1e-3f, 0.0078f, 0.01f, 1, 5, 11};
    double below[COUNT_OF(powers)] = {0};
    float gain[BLOCK + SLACK];
    for (uint64_t stream = 0; stream < STREAMS; stream++) {
        noise_source source;
        noise_seed(&source, 2, stream);
        fastest_noise()->rayleigh(&source, BLOCK, gain);
        for (size_t bin = 0; bin < COUNT_OF(powers); bin++)
            for (int i = 0; i < BLOCK; i++)
                below[bin] += gain[i] * gain[i] < powers[bin];
    }
    const double total = (double)STREAMS * BLOCK;
    for (size_t bin = 0; bin < COUNT_OF(powers); bin++) {
        assert_count(below[bin], total * -expm1(-(double)powers[bin]));
        assert_count(total - below[bin], total * exp(-(double)powers[bin]));
    }
}

static void payload_bits_are_fair_and_unrelated(void **state)
{
    (void)state;
    enum { STREAMS = 20000, BITS = 300 };
    double ones[BITS] = {0}, repeats[BITS] = {0};
    uint8_t bits[BITS + 2 * SLACK];
    for (uint64_t stream = 0; stream < STREAMS; stream++) {
        noise_source source;
        noise_seed(&source, 3, stream);
        fastest_noise()->bits(&source, BITS, bits);
        for (int i = 0; i < BITS; i++) {
            ones[i] += bits[i];
            repeats[i] += bits[i] == bits[0];
        }
    }
    for (int i = 1; i < BITS; i++) {
        assert_count(ones[i], STREAMS / 2.0);
        assert_count(repeats[i], STREAMS / 2.0);
    }
}

static phyfec_sim_counts run(phyfec_channel channel, unsigned bits, phyfec_isa isa,
                             phyfec_sim_chunk chunk)
{
    phyfec_sim *sim = phyfec_sim_create("uncoded:payload=37", channel, bits, isa, NULL);
    assert_non_null(sim);
    phyfec_sim_counts counts;
    assert_int_equal(phyfec_sim_run(sim, &chunk, &counts, NULL), PHYFEC_SUCCESS);
    phyfec_sim_destroy(sim);
    return counts;
}

static void counts_depend_on_neither_chunks_nor_instruction_set(void **state)
{
    (void)state;
    static const unsigned modulations[] = {1, 2, 4, 6, 8};
    for (phyfec_channel channel = 0; channel < PHYFEC_CHANNEL_COUNT; channel++)
        for (size_t m = 0; m < COUNT_OF(modulations); m++) {
            const unsigned bits = modulations[m];
            const phyfec_sim_counts whole =
                run(channel, bits, PHYFEC_ISA_GENERIC, (phyfec_sim_chunk){5, 0.25, 0, 500, 0, 0});
            const phyfec_sim_counts head =
                run(channel, bits, PHYFEC_ISA_AUTO, (phyfec_sim_chunk){5, 0.25, 0, 77, 0, 0});
            const phyfec_sim_counts tail =
                run(channel, bits, PHYFEC_ISA_AUTO, (phyfec_sim_chunk){5, 0.25, 77, 423, 0, 0});
            assert_int_equal(whole.frames, 500);
            assert_true(whole.bit_errors > 500);
            assert_int_equal(whole.bit_errors, head.bit_errors + tail.bit_errors);
            assert_int_equal(whole.bit_errors_squared,
                             head.bit_errors_squared + tail.bit_errors_squared);
        }
}

static void a_limit_ends_the_chunk_on_its_very_frame(void **state)
{
    (void)state;
    phyfec_sim_chunk chunk = {1, 6, 0, 100000, 30, 0};
    const phyfec_sim_counts stopped = run(PHYFEC_CHANNEL_AWGN, 1, PHYFEC_ISA_AUTO, chunk);
    assert_int_equal(stopped.block_errors, 30);
    chunk = (phyfec_sim_chunk){1, 6, 0, stopped.frames - 1, 0, 0};
    assert_int_equal(run(PHYFEC_CHANNEL_AWGN, 1, PHYFEC_ISA_AUTO, chunk).block_errors, 29);
    chunk = (phyfec_sim_chunk){1, 6, 0, 100000, 0, 7};
    assert_int_equal(run(PHYFEC_CHANNEL_AWGN, 1, PHYFEC_ISA_AUTO, chunk).undetected, 7);
}

static void bad_settings_are_named(void **state)
{
    (void)state;
    phyfec_error error;
    const char *code = "uncoded:payload=8";
    assert_null(phyfec_sim_create("uncoded:n=8", PHYFEC_CHANNEL_AWGN, 1, PHYFEC_ISA_AUTO, &error));
    assert_non_null(strstr(error.message, "'n'"));
    assert_null(phyfec_sim_create(code, PHYFEC_CHANNEL_AWGN, 3, PHYFEC_ISA_AUTO, &error));
    assert_non_null(strstr(error.message, "3 bits"));
    assert_null(phyfec_sim_create(code, PHYFEC_CHANNEL_COUNT, 1, PHYFEC_ISA_AUTO, &error));
    for (phyfec_channel channel = 0; channel < PHYFEC_CHANNEL_COUNT; channel++) {
        phyfec_sim *sim = phyfec_sim_create(code, channel, 1, PHYFEC_ISA_AUTO, NULL);
        phyfec_sim_counts counts;
        const phyfec_sim_chunk not_a_number = {1, NAN, 0, 1, 0, 0}, far = {1, 101, 0, 1, 0, 0};
        assert_int_equal(phyfec_sim_run(sim, &not_a_number, &counts, NULL), PHYFEC_BAD_ARGUMENT);
        assert_int_equal(phyfec_sim_run(sim, &far, &counts, &error), PHYFEC_BAD_ARGUMENT);
        assert_non_null(strstr(error.message, "101"));
        phyfec_sim_destroy(sim);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gaussian_matches_its_distribution_into_both_tails),
        cmocka_unit_test(gaussian_reaches_nine_deviations),
        cmocka_unit_test(fades_are_exponential_in_power),
        cmocka_unit_test(payload_bits_are_fair_and_unrelated),
        cmocka_unit_test(counts_depend_on_neither_chunks_nor_instruction_set),
        cmocka_unit_test(a_limit_ends_the_chunk_on_its_very_frame),
        cmocka_unit_test(bad_settings_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
