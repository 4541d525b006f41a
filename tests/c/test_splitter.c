/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Long messages, and block IDs. */
#include "base/sizes.h"
#include "guard/block_id.h"
#include "support/channel.h"
#include "support/testing.h"

#include <phyfec/splitter.h>
#include <string.h>

#define MOST 8192

static void round_trip(phyfec_splitter *splitter, const phyfec_split *split, uint64_t *seed)
{
    static uint8_t message[MOST], coded[MOST], decoded[MOST];
    static float soft[MOST];
    phyfec_result results[64];
    channel_random_bits(seed, split->message_bits, message);
    assert_int_equal(phyfec_splitter_encode(splitter, split, message, coded, NULL), PHYFEC_SUCCESS);
    channel_awgn(seed, coded, split->coded_bits, 6, soft);
    assert_int_equal(
        phyfec_splitter_decode(splitter, split, phyfec_soft_float32(soft), decoded, results)
            .verdict,
        PHYFEC_OK);
    assert_memory_equal(decoded, message, split->message_bits);
}

static void the_receiver_finds_every_split(void **state)
{
    (void)state;
    static const struct {
        const char *code;
        size_t shortest; /* a punctured payload bit cannot be shortened */
    } cases[] = {{"wifi-ldpc:n=648,rate=1/2", 1},
                 {"wifi-ldpc:n=648,rate=1/2,guard=shorten,payload=324,margin=on", 1},
                 {"wifi-ldpc:n=648,rate=5/6,guard=block-id,payload=500", 1},
                 {"ldpc:file=tests/matrices/irregular.alist,guard=crc", 1},
                 {"ldpc:file=tests/matrices/punctured.qc", 17}};
    uint64_t seed = 1;
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        phyfec_code *code = phyfec_code_create(cases[c].code, NULL);
        assert_non_null(code);
        phyfec_splitter *splitter = phyfec_splitter_create(code, NULL);
        const size_t payload = phyfec_code_describe(code)->payload_bits;
        phyfec_split split, found;
        assert_true(phyfec_split_message(splitter, cases[c].shortest - 1, &split, NULL));
        for (size_t bits = cases[c].shortest; bits < 1100; bits++) {
            assert_false(phyfec_split_message(splitter, bits, &split, NULL));
            assert_false(phyfec_split_received(splitter, split.coded_bits, &found, NULL));
            assert_memory_equal(&split, &found, sizeof split);
            assert_int_equal(split.blocks, ceil_div(bits, payload));
            size_t sum = 0;
            for (size_t i = 0; i < split.blocks; sum += phyfec_split_block_bits(&split, i++))
                assert_uint_in_range(phyfec_split_block_bits(&split, i), bits / split.blocks,
                                     ceil_div(bits, split.blocks));
            assert_int_equal(sum, bits);
            round_trip(splitter, &split, &seed);
        }
        phyfec_splitter_destroy(splitter);
        phyfec_code_destroy(code);
    }
}

/* An ID of -1 is a block that failed its parity check. In the verdicts, x is a false detection. */
static void review(const int *ids, const char *expected, size_t batch, bool holding)
{
    block_ids checker = {.rule = ID_BY_NEIGHBOURS, .mask = 255, .most_lost = 3};
    const size_t count = strlen(expected);
    phyfec_result results[8];
    char verdicts[9] = "";
    for (size_t i = 0; i < count; i++)
        results[i] =
            (phyfec_result){ids[i] < 0 ? PHYFEC_PARITY_FAILED : PHYFEC_OK, .block_id = ids[i]};
    for (size_t i = 0; i < count; i += batch) {
        id_review(&checker, i, results + i, size_min(batch, count - i));
        if (holding)
            id_hold(&checker, results + size_min(i + batch, count) - 1);
    }
    for (size_t i = 0; i < count; i++)
        verdicts[i] = ".?-?x"[results[i].verdict];
    assert_string_equal(verdicts, expected);
}

static void ids_are_judged_by_their_neighbours(void **state)
{
    (void)state;
    static const struct {
        int ids[8];
        const char *one_by_one, *together;
    } cases[] = {{{1, 2, 13, 4, 5}, "..x..", "..x.."},  {{1, 2, 4, 5, 7, 9}, "......", "......"},
                 {{254, 255, 0, 1}, "....", "...."},    {{254, 1, 2}, "...", "..."},
                 {{57, 58, 0, 1, 2}, ".....", "....."}, {{1, 2, -1, -1, 5, 6}, "..--..", "..--.."},
                 {{1, 2, 13, 99, 5}, "..xx.", "..xx."}, {{1, 2, 40, 41, 42}, "..x..", "....."},
                 {{1, 2, 5, 4, 5}, ".....", "..x.."},   {{7, 8, 8, 10}, "..x.", "..x."}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        review(cases[c].ids, cases[c].one_by_one, 1, false);
        for (size_t batch = 1; batch <= 8; batch++)
            review(cases[c].ids, cases[c].together, batch, true);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_receiver_finds_every_split),
                                       cmocka_unit_test(ids_are_judged_by_their_neighbours)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
