/* SPDX-License-Identifier: GPL-3.0-or-later */
/* CRCs, soft values and descriptions. */
#include "base/crc.h"
#include "base/sizes.h"
#include "base/soft.h"
#include "keys/keys.h"
#include "support/channel.h"
#include "support/testing.h"

#include <float.h>
#include <math.h>
#include <phyfec/code.h>
#include <string.h>

static int open_arena(void **state)
{
    *state = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    return !*state;
}

static int close_arena(void **state)
{
    arena_destroy(*state);
    return 0;
}

/* The check values of "123456789" for CRC-8/LTE, CRC-16/XMODEM, CRC-24/LTE-A and -B, and
 * CRC-32/CKSUM before its final inversion. */
static void crcs_give_the_catalogue_values(void **state)
{
    (void)state;
    uint8_t bits[72];
    for (size_t i = 0; i < 72; i++)
        bits[i] = "123456789"[i / 8] >> (7 - i % 8) & 1;
    assert_int_equal(phyfec_crc_of_bits(PHYFEC_CRC_8, bits, 72), 0xea);
    assert_int_equal(phyfec_crc_of_bits(PHYFEC_CRC_16, bits, 72), 0x31c3);
    assert_int_equal(phyfec_crc_of_bits(PHYFEC_CRC_24A, bits, 72), 0xcde703);
    assert_int_equal(phyfec_crc_of_bits(PHYFEC_CRC_24B, bits, 72), 0x23ef52);
    assert_int_equal(phyfec_crc_of_bits(PHYFEC_CRC_32, bits, 72), ~0x765e7680u);
}

static uint32_t long_division(phyfec_crc crc, const uint8_t *bits, size_t count)
{
    const unsigned length = phyfec_crc_length(crc);
    uint64_t remainder = 0;
    for (size_t i = 0; i < count + length; i++) {
        remainder = remainder << 1 | (i < count ? bits[i] : 0);
        if (remainder >> length)
            remainder ^= (uint64_t)1 << length | phyfec_crc_polynomial(crc);
    }
    return (uint32_t)remainder;
}

static void crc_tables_match_long_division(void **state)
{
    uint8_t bits[4300];
    uint64_t seed = 1;
    for (phyfec_crc crc = 0; crc < PHYFEC_CRC_COUNT; crc++) {
        const crc_table *table = crc_create(*state, crc);
        for (size_t count = 0; count < 4200; count += count < 140 ? 1 : 239) {
            channel_random_bits(&seed, count, bits);
            const uint32_t part = crc_update(table, 0, bits, count / 3);
            assert_int_equal(crc_update(table, part, bits + count / 3, count - count / 3),
                             long_division(crc, bits, count));
            crc_attach(table, bits, count);
            assert_int_equal(crc_mismatch(table, bits, count), 0);
        }
    }
}

static soft_level normalise(const soft_kernels *soft, phyfec_soft in, size_t count, float target,
                            int limit, int8_t *out)
{
    const soft_level level = soft->measure(in, count);
    soft->quantise(in, count, level, target, limit, out);
    return level;
}

static void quantiser_keeps_the_contract(void **state)
{
    const soft_kernels *soft = WIDE_PICK(soft_ops, arena_isa(*state));
    const float scales[] = {1e-42f, 1e-30f, 1e-6f, 1, 100, 1e30f, FLT_MAX / 4};
    for (size_t s = 0; s < COUNT_OF(scales); s++)
        for (size_t count = 18; count < 80; count += 2) {
            float in[80] = {NAN, INFINITY, -INFINITY, 0};
            int8_t out[80];
            for (size_t i = 4; i < count; i++)
                in[i] = (i % 2 ? -3.0f : 1.0f) * scales[s];
            if (scales[s] <= 1e30f)
                in[4] = in[5] = 1e36f;
            const soft_level level = normalise(soft, phyfec_soft_float32(in), count, 20, 100, out);
            assert_int_equal(level.known, count - 2);
            assert_memory_equal(out, ((int8_t[]){0, 100, -100, 0}), 4);
            assert_memory_equal(out + count - 2, ((int8_t[]){10, -30}), 2);
        }
}

static void int8_is_symmetric(void **state)
{
    int8_t in[256], out[256];
    for (int i = 0; i < 256; i++)
        in[i] = (int8_t)(i - 128);
    const soft_kernels *soft = WIDE_PICK(soft_ops, arena_isa(*state));
    normalise(soft, phyfec_soft_int8(in), 256, 32, 127, out);
    assert_int_equal(out[0], out[1]);
    for (int i = 0; i < 128; i++) {
        assert_int_equal(out[128 + i], -out[128 - i]);
        assert_true(fabs(out[128 + i] - i / 2.0) <= 1);
    }
}

static const phyfec_key test_keys[] = {
    {"n", "", PHYFEC_KEY_INTEGER, 1, 1000, .choices = "any", .example = "8", .required = true},
    {"rate", "", PHYFEC_KEY_CHOICE, .choices = "1/2|5/6", .fallback = "5/6"},
    {"design", "", PHYFEC_KEY_REAL, -10, 10, .fallback = "-2.5"},
    {"polys", "", PHYFEC_KEY_OCTAL, 1, 511, .list = true},
    {"file", "", PHYFEC_KEY_FILE, .fallback = NULL},
    {0}};
static const phyfec_family test_family = {"test", "", "", {test_keys}};

static void descriptions_are_read_as_typed(void **state)
{
    const key_values *keys = keys_parse_as(
        *state, " TEST : polys = 133 + 7 , N=0x1F, Rate=0.5, file= My, Dir/a b.QC ,", &test_family);
    assert_string_equal(keys_description(keys),
                        "test:n=0x1f,rate=1/2,polys=133+7,file=\"My, Dir/a b.QC\"");
    assert_int_equal(keys_size(keys, "n"), 31);
    assert_int_equal(keys_size_at(keys, "polys", 0), 0133);
    assert_int_equal(keys_count(keys, "polys"), 2);
    assert_true(keys_real(keys, "design") == -2.5 && !keys_given(keys, "design"));

    keys = keys_parse_as(*state, "test:file='it''s,n=\"1\"',n=any,design=3/4", &test_family);
    assert_string_equal(keys_text(keys, "file"), "it's,n=\"1\"");
    assert_true(keys_is(keys, "n", "any") && keys_real(keys, "design") == 0.75);
    keys = keys_parse_as(*state, keys_description(keys), &test_family);
    assert_string_equal(keys_text(keys, "file"), "it's,n=\"1\"");
}

static void bad_descriptions_name_key_value_and_rule(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"test", "test: n is required, as in n=8"},
        {"test:n=1,n=1", "test: n is given twice"},
        {"test:n=0", "test: n=0 is not an integer from 1 to 1000, or any"},
        {"test:n=99999999999999999999999", "is not an integer"},
        {"test:n=1.5", "n=1.5 is not an integer"},
        {"test:n=", "n has an empty value"},
        {"test:n", "'n' is not of the form key=value"},
        {"test:n=1,,rate=1/2", "is not of the form"},
        {"test:n=1,m=2", "unknown key 'm'; the keys are n, rate, design, polys, file"},
        {"test:n=1,rate=1/3", "rate=1/3 is not one of 1/2, 5/6"},
        {"test:n=1,design=nan", "design=nan is not a number from -10 to 10"},
        {"test:n=1,design=1/0", "design=1/0 is not a number"},
        {"test:n=1,polys=133+9", "polys=9 is not an octal number from 1 to 777"},
        {"test:n=1,polys=133+", "polys has an empty value"},
        {"test:n=1,file=\"a", "file must end with its closing \""},
        {"other:n=1", "must start with 'test:'"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        phyfec_error error;
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, &error);
        assert_null(keys_parse_as(a, cases[i][0], &test_family));
        assert_int_equal(error.status, PHYFEC_BAD_ARGUMENT);
        if (!strstr(error.message, cases[i][1]))
            fail_msg("%s gave: %s", cases[i][0], error.message);
        arena_destroy(a);
    }
    assert_null(phyfec_code_create(NULL, NULL));
}

static void the_library_cannot_misspell_a_key_or_a_choice(void **state)
{
    (void)state;
    for (int mistake = 0; mistake < 4; mistake++) {
        phyfec_error error;
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, &error);
        const key_values *keys = keys_parse_as(a, "test:n=1", &test_family);
        assert_true(keys_is(keys, "rate", "5/6") && !keys_is(keys, "n", "any") && arena_ok(a));
        assert_false(mistake == 0   ? keys_size(keys, "ploys")
                     : mistake == 1 ? keys_given(keys, "ploys")
                     : mistake == 2 ? keys_count(keys, "ploys")
                                    : keys_is(keys, "n", "ploys"));
        assert_false(arena_ok(a));
        assert_non_null(strstr(error.message, "ploys"));
        arena_destroy(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crcs_give_the_catalogue_values),
        cmocka_unit_test(crc_tables_match_long_division),
        cmocka_unit_test(quantiser_keeps_the_contract),
        cmocka_unit_test(int8_is_symmetric),
        cmocka_unit_test(the_library_cannot_misspell_a_key_or_a_choice),
        cmocka_unit_test(descriptions_are_read_as_typed),
        cmocka_unit_test(bad_descriptions_name_key_value_and_rule)};
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
