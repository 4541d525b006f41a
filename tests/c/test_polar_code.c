/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Polar constructions, the encoder and the typed API. */
#include "polar/decoder.h"
#include "support/channel.h"
#include "support/polar_reference.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static uint32_t order[POLAR_MAX_LENGTH];

static void ga_gives_the_published_order(void **state)
{
    static const uint32_t published[40] = {127, 126, 125, 123, 119, 111, 95,  124, 122, 63,
                                           121, 118, 117, 115, 110, 109, 107, 94,  93,  103,
                                           91,  62,  120, 87,  61,  116, 114, 59,  108, 113,
                                           79,  106, 55,  105, 92,  102, 90,  101, 47,  89};
    (void)state;
    assert_int_equal(phyfec_polar_rank(128, PHYFEC_POLAR_GA, -2.5, order, NULL), PHYFEC_SUCCESS);
    assert_memory_equal(order, published, sizeof published);
}

static void bec_matches_its_recursion(void **state)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    const double *quality = polar_quality(a, 64, POLAR_BEC, 0.4);
    (void)state;
    for (unsigned i = 0; i < 64; i++) {
        double z = 0.4;
        for (unsigned bit = 32; bit; bit /= 2)
            z = i & bit ? z * z : 2 * z - z * z;
        assert_true(fabs(1 / (1 + exp(quality[i])) - z) < 1e-9 * z);
    }
    arena_destroy(a);
}

/* On any channel a position gains by a further 1 among its bits, or by a 1 moving up. */
static void assert_partial_order(size_t n, phyfec_polar_construction construction, double design)
{
    static uint32_t place[POLAR_MAX_LENGTH];
    assert_int_equal(phyfec_polar_rank(n, construction, design, order, NULL), PHYFEC_SUCCESS);
    for (uint32_t i = 0; i < n; i++)
        place[order[i]] = i;
    for (size_t i = 0; i < n; i++)
        for (size_t bit = 1; bit < n; bit *= 2) {
            if (i & bit)
                continue;
            assert_true(place[i | bit] < place[i]);
            if (i & bit / 2)
                assert_true(place[i + bit / 2] < place[i]);
        }
}

static void long_codes_keep_the_partial_order(void **state)
{
    (void)state;
    for (int design = -20; design <= 10; design += 6)
        assert_partial_order(POLAR_MAX_LENGTH, PHYFEC_POLAR_GA, design);
    assert_partial_order(POLAR_MAX_LENGTH, PHYFEC_POLAR_BEC, 0.01);
    assert_partial_order(POLAR_MAX_LENGTH, PHYFEC_POLAR_BEC, 0.9);
}

static void encoder_matches_the_definition(void **state)
{
    static uint8_t roles[4096], bits[4096], frozen[4096], expected[4096], codeword[4096];
    uint64_t seed = 1;
    (void)state;
    for (size_t trial = 0; trial < 100; trial++) {
        const size_t n = (size_t)8 << trial % 10;
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
        for (size_t i = 0; i < n; i++)
            roles[i] = random_below(&seed, 100) < trial ? POLAR_INFORMATION
                       : random_below(&seed, 20)        ? POLAR_FROZEN
                                                        : POLAR_PARITY;
        roles[n / 2] = POLAR_INFORMATION;
        polar_code *code = polar_code_create(a, n, roles);
        channel_random_bits(&seed, n, bits);
        channel_random_bits(&seed, n, frozen);
        polar_encode(code, bits, trial % 3 ? frozen : NULL, codeword);
        reference_encode(code, bits, trial % 3 ? frozen : NULL, expected);
        assert_memory_equal(codeword, expected, n);
        arena_destroy(a);
    }
}

static bool ends_as_it_starts(void *user, const uint8_t *bits)
{
    ++*(size_t *)user;
    return !memcmp(bits, bits + 52, 12);
}

static void typed_api_takes_a_check_and_changing_frozen_values(void **state)
{
    uint8_t bits[64], frozen[128], codeword[128], decoded[64];
    float soft[128];
    size_t calls = 0, right = 0, ranked = 0;
    uint64_t seed = 2;
    (void)state;
    phyfec_polar_rank(128, PHYFEC_POLAR_NR, 0, order, NULL);
    const phyfec_polar_check check = {ends_as_it_starts, &calls, 12};
    phyfec_polar *polar = phyfec_polar_create(128, order, 64, 8, &check, NULL);
    for (int frame = 0; frame < 500; frame++) {
        channel_random_bits(&seed, 64, bits);
        channel_random_bits(&seed, 128, frozen);
        memcpy(bits + 52, bits, 12);
        assert_int_equal(phyfec_polar_encode(polar, bits, frozen, codeword, NULL), PHYFEC_SUCCESS);
        channel_awgn(&seed, codeword, 128, -0.5, soft);
        const phyfec_result r =
            phyfec_polar_decode(polar, phyfec_soft_float32(soft), frozen, decoded);
        right += r.verdict == PHYFEC_OK && !memcmp(bits, decoded, 64);
        ranked += r.rank > 0;
    }
    assert_uint_in_range(right, 470, 500);
    assert_uint_in_range(ranked, 1, 50);
    assert_uint_in_range(calls, 501, 1000);
    frozen[5] = 2;
    assert_int_equal(phyfec_polar_encode(polar, bits, frozen, codeword, NULL), PHYFEC_BAD_ARGUMENT);
    phyfec_polar_destroy(polar);
}

static void assert_refused(size_t n, uint32_t second, size_t k, size_t list, const char *words)
{
    phyfec_error error;
    assert_null(phyfec_polar_create(n, (const uint32_t[]){7, second}, k, list, NULL, &error));
    assert_non_null(strstr(error.message, words));
}

static void typed_api_refuses_by_name(void **state)
{
    phyfec_error error;
    (void)state;
    assert_refused(12, 6, 2, 8, "n=12");
    assert_refused(8, 7, 2, 8, "position 7");
    assert_refused(8, 8, 2, 8, "position 8");
    assert_refused(8, 6, 0, 8, "at least one");
    assert_refused(8, 6, 2, 0, "list=0");
    assert_refused(8, 6, 2, 1025, "list=1025");
    assert_int_equal(phyfec_polar_rank(2048, PHYFEC_POLAR_NR, 0, order, NULL), PHYFEC_BAD_ARGUMENT);
    assert_int_equal(phyfec_polar_rank(64, PHYFEC_POLAR_GA, NAN, order, &error),
                     PHYFEC_BAD_ARGUMENT);
    assert_non_null(strstr(error.message, "design="));
}

/* With the last quarter of u frozen, the last quarter of the codeword is always 0. */
static void shortened_places_are_certain_and_weigh_nothing(void **state)
{
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    uint32_t positions[24], shortened[16];
    uint8_t bits[24], codeword[64], decoded[24];
    float soft[64] = {0};
    uint64_t seed = 3;
    phyfec_result result;
    (void)state;
    phyfec_polar_rank(64, PHYFEC_POLAR_NR, 0, order, NULL);
    for (size_t i = 0, k = 0; k < 24; i++)
        if (order[i] < 48)
            positions[k++] = order[i];
    for (uint32_t i = 0; i < 16; i++)
        shortened[i] = 48 + i;
    polar_code *code = polar_code_create(a, 64, polar_roles(a, 64, positions, 24));
    const polar_options options = {
        .segments = {{.list = 4}}, .shortened = shortened, .shortened_count = 16};
    polar_decoder *decoder = polar_decoder_create(a, code, &options);
    polar_decode(decoder, phyfec_soft_float32(soft), NULL, decoded, &result);
    assert_int_equal(result.verdict, PHYFEC_NO_SIGNAL);
    channel_random_bits(&seed, 24, bits);
    polar_encode(code, bits, NULL, codeword);
    for (size_t i = 0; i < 48; i++)
        soft[i] = codeword[i] ^ (i == 9) ? 1 : -1;
    polar_decode(decoder, phyfec_soft_float32(soft), NULL, decoded, &result);
    assert_memory_equal(bits, decoded, 24);
    assert_float_equal(result.reliability, 46.0f / 48, 1e-6f);
    arena_destroy(a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ga_gives_the_published_order),
        cmocka_unit_test(bec_matches_its_recursion),
        cmocka_unit_test(long_codes_keep_the_partial_order),
        cmocka_unit_test(encoder_matches_the_definition),
        cmocka_unit_test(typed_api_takes_a_check_and_changing_frozen_values),
        cmocka_unit_test(typed_api_refuses_by_name),
        cmocka_unit_test(shortened_places_are_certain_and_weigh_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
