/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The 5G control channels over their range of sizes, and the sliding window from C. */
#include "base/sizes.h"
#include "nr/uci.h"
#include "support/channel.h"
#include "support/testing.h"

#include <phyfec/code.h>
#include <phyfec/sliding.h>
#include <stdio.h>

/* Puncturing must leave no information bit unseen, and shortening no 1 unsent. */
static void assert_round_trip(const char *family, size_t size, size_t e, uint64_t *seed)
{
    static uint8_t sent[NR_UCI_MAX_PAYLOAD], decoded[NR_UCI_MAX_PAYLOAD], coded[NR_UCI_MAX_SENT];
    static int8_t soft[NR_UCI_MAX_SENT];
    char description[80];
    snprintf(description, sizeof description, "%slist=1,payload=%zu,e=%zu", family, size, e);
    phyfec_error error;
    phyfec_code *code = phyfec_code_create(description, &error);
    if (!code)
        fail_msg("%s", error.message);
    channel_random_bits(seed, size, sent);
    phyfec_code_encode(code, sent, 1, coded, NULL);
    for (size_t i = 0; i < e; i++)
        soft[i] = coded[i] ? INT8_MAX : INT8_MIN;
    phyfec_result result;
    phyfec_code_decode(code, phyfec_soft_int8(soft), 1, decoded, &result);
    phyfec_code_destroy(code);
    if (result.verdict != PHYFEC_OK)
        fail_msg("%s: %s", description, phyfec_verdict_name(result.verdict));
    assert_memory_equal(decoded, sent, size);
}

static void every_size_of_control_information_round_trips(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (size_t size = 1; size <= 140; size++)
        for (size_t e = size_max(size, 12) + 24; e < 600; e += 1 + random_next(&seed) % 20)
            assert_round_trip("nr-dci:rnti=77,", size, e, &seed);
    for (size_t size = 12; size <= NR_UCI_MAX_PAYLOAD; size += 1 + size / 30)
        for (size_t e = size + (size < 20     ? 9
                                : size < 1013 ? 11
                                              : 23);
             e < 2400; e += 1 + random_next(&seed) % (e / 12))
            assert_round_trip("nr-uci:", size, e, &seed);
}

static void a_copy_from_another_object_makes_up_for_erasures(void **state)
{
    static const char description[] =
        "sliding-polar:n=256+128,payload=72+64,shared=40,shared_at=weakest,power=20+0";
    uint64_t seed = 2;
    uint8_t a[72], b[64], got_a[72], copy[40], got_b[64];
    float first[256], second[128];
    phyfec_result a_result, copy_result, b_result;
    phyfec_sliding *one = phyfec_sliding_create(description, NULL);
    phyfec_sliding *other = phyfec_sliding_create(description, NULL);
    (void)state;
    channel_random_bits(&seed, sizeof a, a);
    channel_random_bits(&seed, sizeof b, b);
    assert_int_equal(phyfec_sliding_encode_first(one, a, b, first, NULL), PHYFEC_SUCCESS);
    assert_int_equal(phyfec_sliding_encode_second(other, b, second, NULL), PHYFEC_SUCCESS);
    assert_true(first[0] * first[0] == 100 && second[0] * second[0] == 1);
    for (size_t i = 0; i < 56; i++)
        second[i] = 0;

    phyfec_sliding_decode_first(other, phyfec_soft_float32(first), got_a, &a_result, copy,
                                &copy_result);
    assert_true(a_result.verdict == PHYFEC_OK && copy_result.verdict == PHYFEC_OK);
    assert_memory_equal(got_a, a, sizeof a);
    const phyfec_soft soft = phyfec_soft_float32(second);
    assert_false(phyfec_sliding_decode_second(one, soft, NULL, got_b, &b_result));
    assert_int_equal(b_result.verdict, PHYFEC_NO_SIGNAL);
    assert_true(phyfec_sliding_decode_second(one, soft, copy, got_b, &b_result));
    assert_int_equal(b_result.verdict, PHYFEC_OK);
    assert_memory_equal(got_b, b, sizeof b);
    phyfec_sliding_destroy(one);
    phyfec_sliding_destroy(other);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_size_of_control_information_round_trips),
        cmocka_unit_test(a_copy_from_another_object_makes_up_for_erasures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
