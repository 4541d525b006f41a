/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Segments on threads give the sequential decoder's results, and are handed out in order. Also run
 * under ThreadSanitizer. */
#include "base/sizes.h"
#include "support/channel.h"
#include "support/testing.h"

#include <phyfec/code.h>
#include <stdio.h>
#include <string.h>

#define MOST_BITS 1024
#define FRAMES 150

/* Nothing here is locked, as the listener is never called from two threads at once. */
typedef struct {
    phyfec_code *code;
    phyfec_result result;
    uint8_t payload[MOST_BITS], heard[MOST_BITS], verdicts[PHYFEC_MAX_SEGMENTS];
    size_t segments_heard, bits_heard;
    uint64_t frame;
    bool out_of_turn;
} receiver;

static void hear(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                 const uint8_t *payload, size_t bits)
{
    receiver *r = user;
    r->out_of_turn |= frame != r->frame || segment != r->segments_heard++;
    r->verdicts[segment] = (uint8_t)verdict;
    memcpy(r->heard + r->bits_heard, payload, bits);
    r->bits_heard += bits;
}

static void open_receiver(receiver *r, const char *keys, int threads)
{
    char description[300];
    snprintf(description, sizeof description, "polar:%s,threads=%d", keys, threads);
    *r = (receiver){.code = phyfec_code_create(description, NULL)};
    assert_non_null(r->code);
    phyfec_code_listen(r->code, &(phyfec_segment_listener){hear, r});
}

static void receive(receiver *r, const float *soft)
{
    const phyfec_code_info *info = phyfec_code_describe(r->code);
    r->segments_heard = r->bits_heard = 0;
    phyfec_code_decode(r->code, phyfec_soft_float32(soft), 1, r->payload, &r->result);
    r->frame++;
    if (info->segments == 1)
        return;
    assert_false(r->out_of_turn);
    assert_int_equal(r->segments_heard, info->segments);
    assert_memory_equal(r->heard, r->payload, info->payload_bits);
    assert_memory_equal(r->verdicts, r->result.segment_verdict, info->segments);
}

static void assert_as_sequential(const char *keys, int threads, double esn0_db)
{
    uint8_t payload[MOST_BITS], coded[MOST_BITS];
    float soft[MOST_BITS];
    receiver alone, team;
    uint64_t seed = 1;
    size_t right = 0;
    open_receiver(&alone, keys, 1);
    open_receiver(&team, keys, threads);
    const phyfec_code_info *info = phyfec_code_describe(alone.code);
    for (size_t frame = 0; frame < FRAMES; frame++) {
        channel_random_bits(&seed, info->payload_bits, payload);
        phyfec_code_encode(alone.code, payload, 1, coded, NULL);
        channel_awgn(&seed, coded, info->coded_bits, esn0_db, soft);
        for (size_t i = 0; frame % 10 == 9 && i < info->coded_bits / 3; i++)
            soft[random_below(&seed, (uint32_t)info->coded_bits)] = 0;
        receive(&alone, soft);
        receive(&team, soft);
        assert_memory_equal(team.payload, alone.payload, info->payload_bits);
        assert_memory_equal(&team.result, &alone.result, sizeof alone.result);
        right += !memcmp(alone.payload, payload, info->payload_bits);
    }
    assert_uint_in_range(right, FRAMES / 4, FRAMES - 5); /* both outcomes occur */
    phyfec_code_destroy(alone.code);
    phyfec_code_destroy(team.code);
}

#define FOUR "n=1024,payload=112+112+112+112,crc=16+16+16+16,list=32+16+4+2"

static void growing_lists(void **state)
{
    (void)state;
    assert_as_sequential(FOUR, 2, -2);
    assert_as_sequential(FOUR ",crc_at=reliable,stop_at_failure=1", 5, -2);
    assert_as_sequential("n=512,payload=240,crc=16,list=128", 2, -2);
}

static void full_lists(void **state)
{
    (void)state;
    assert_as_sequential(FOUR ",full_list=1", 2, -2);
    assert_as_sequential(FOUR ",full_list=1,stop_at_failure=1", 64, -2);
}

/* A short CRC, or none, lets a hurried decoder through with the wrong word. */
static void restarts_after_a_wrong_turn(void **state)
{
    (void)state;
    assert_as_sequential("n=1024,payload=250+130+120,crc=none+6+6,list=64+32+8,full_list=1", 3,
                         -1.7);
    assert_as_sequential("n=1024,payload=250+130+120,crc=6+none+6,list=64+32+8", 4, -1.7);
}

static void sixteen_segments(void **state)
{
    const char *keys = "n=512,payload=1+2+3+4+5+6+7+8+9+10+11+12+13+14+15+16,"
                       "crc=6+6+6+6+6+6+6+6+8+8+8+8+8+8+8+8,list=16";
    (void)state;
    assert_as_sequential(keys, 3, -2);
    assert_as_sequential(keys, 17, -2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(growing_lists),
        cmocka_unit_test(full_lists),
        cmocka_unit_test(restarts_after_a_wrong_turn),
        cmocka_unit_test(sixteen_segments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
