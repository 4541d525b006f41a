/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The shared channel's sizes, its transport-block CRC, and HARQ over a lossy link. */
#include "base/sizes.h"
#include "support/channel.h"
#include "support/testing.h"

#include <phyfec/code.h>
#include <phyfec/harq.h>
#include <string.h>

static void worked_example_of_the_shared_buffer(void **state)
{
    (void)state;
    assert_int_equal(phyfec_nr_shared_buffer(24000, 2, 18000, 18000), 12000);
    assert_int_equal(phyfec_nr_shared_buffer(24000, 1, 18000, 18000), 18000);
    assert_int_equal(phyfec_nr_shared_buffer(0, 2, 18000, 0), 18000);
    assert_int_equal(phyfec_nr_shared_buffer(24000, 1, 25000, 0), 24000);
    assert_int_equal(phyfec_nr_shared_buffer(24000, 1, 25000, 20000), 20000);
    assert_int_equal(phyfec_nr_limited_buffer(303240, 28, 25344), 16245);
    assert_int_equal(phyfec_nr_soft_buffer(1827072, 1, 2, 15, 8), 114192);
    assert_int_equal(phyfec_nr_soft_buffer(9744384, 8.0 / 3, 2, 4, 8), 456768);
}

static void groups_and_lengths(void **state)
{
    (void)state;
    const size_t starts[] = {0, 3, 6, 8, 10}, lengths[] = {96, 104, 104};
    for (size_t g = 0; g <= 4; g++)
        assert_int_equal(phyfec_nr_group_start(10, 4, g), starts[g]);
    assert_int_equal(phyfec_nr_group_count(3, 8), 3);
    for (size_t j = 0; j < 3; j++)
        assert_int_equal(phyfec_nr_output_length(304, 4, 2, 3, j), lengths[j]);
}

/* The first three are the allocations of srsRAN's captures; the last is the standard's largest. */
static void transport_block_sizes(void **state)
{
    (void)state;
    static const struct {
        phyfec_nr_allocation allocation;
        size_t tbs;
    } cases[] = {{{7, 108, 449 / 1024.0, 2, 1, 1}, 672},
                 {{48, 120, 449 / 1024.0, 2, 1, 1}, 4992},
                 {{4, 120, 379 / 1024.0, 2, 1, 1}, 352},
                 {{1, 12, 30 / 1024.0, 2, 1, 0.25}, 24},
                 {{273, 168, 948 / 1024.0, 8, 4, 1}, 1277992}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(phyfec_nr_tbs(&cases[i].allocation, NULL), cases[i].tbs);
    phyfec_error error;
    assert_int_equal(phyfec_nr_tbs(&(phyfec_nr_allocation){1, 12, 0.5, 3, 1, 1}, &error), 0);
    assert_string_equal(error.message, "qm=3 is not one of 1, 2, 4, 6, 8");
}

enum { TBS = 7560, G = 15120, N_IR = 20000, PROCESSES = 16, BLOCKS = 10000, DELAYED = 64 };
#define CODE "nr-sch:tbs=7560,rate=251/1024,g=15120,qm=2,cbgs=2,soft_buffer=20000,iterations=8"

typedef struct {
    phyfec_harq_transmitter *transmitter;
    phyfec_harq_receiver *receiver;
    uint64_t seed;
    phyfec_harq_feedback delayed[DELAYED];
    uint8_t deliveries[BLOCKS];
    size_t ended, given_up, retransmissions;
    int8_t noise[2 * G];
} link;

static void payload_of(uint64_t block, uint8_t *bits) { channel_random_bits(&block, TBS, bits); }

static bool chance(link *l, uint32_t percent) { return random_below(&l->seed, 100) < percent; }

/* Each half of a transmission is in a deep fade one time in four. */
static void fade(link *l, const uint8_t *coded, size_t count, int8_t *soft)
{
    const int8_t *noise = l->noise + random_below(&l->seed, G);
    for (size_t half = 0; half < 2; half++) {
        const int amplitude = chance(l, 25) ? 8 : 30;
        for (size_t i = half * count / 2; i < (half + 1) * count / 2; i++)
            soft[i] = (int8_t)((2 * coded[i] - 1) * amplitude + noise[i]);
    }
}

/* Feedback is lost, or comes now; and some comes again much later. */
static void answer(link *l, phyfec_harq_feedback feedback)
{
    if (!chance(l, 5))
        phyfec_harq_take_feedback(l->transmitter, &feedback);
    if (chance(l, 20)) {
        phyfec_harq_feedback *slot = &l->delayed[random_below(&l->seed, DELAYED)];
        phyfec_harq_take_feedback(l->transmitter, slot);
        *slot = feedback;
    }
    feedback.process += PROCESSES;
    assert_false(phyfec_harq_take_feedback(l->transmitter, &feedback));
}

static void cross(link *l, const phyfec_harq_grant *grant, const uint8_t *coded)
{
    int8_t soft[G];
    uint8_t got[TBS], sent[TBS];
    phyfec_harq_reception reception;
    fade(l, coded, grant->g, soft);
    assert_int_equal(
        phyfec_harq_receive(l->receiver, grant, phyfec_soft_int8(soft), got, &reception, NULL),
        PHYFEC_SUCCESS);
    assert_true(phyfec_harq_soft_values(l->receiver, grant->process) <= N_IR);
    if (reception.deliver) {
        payload_of(grant->block, sent);
        assert_memory_equal(got, sent, TBS);
        assert_int_equal(l->deliveries[grant->block]++, 0);
    }
    answer(l, reception.feedback);
}

static void run_slot(link *l)
{
    uint8_t coded[G];
    phyfec_harq_grant grant;
    if (phyfec_harq_transmit(l->transmitter, &grant, coded)) {
        l->retransmissions += grant.attempt > 0;
        if (!chance(l, 5))
            cross(l, &grant, coded);
    }
    phyfec_harq_tick(l->transmitter);
    for (phyfec_harq_outcome outcome; phyfec_harq_next_outcome(l->transmitter, &outcome);
         l->ended++) {
        assert_true(l->deliveries[outcome.block] || !outcome.acknowledged);
        l->given_up += !outcome.acknowledged;
    }
}

static void soak(void **state)
{
    (void)state;
    static link l;
    const phyfec_harq_settings settings = {PROCESSES, 4, 4, {0, 2, 3, 1}, 40, false};
    l.transmitter = phyfec_harq_transmitter_create(CODE, &settings, NULL);
    l.receiver = phyfec_harq_receiver_create(CODE, PROCESSES, NULL);
    for (size_t i = 0; i < COUNT_OF(l.noise); i++)
        l.noise[i] = (int8_t)(16 * channel_gaussian(&l.seed));
    size_t heap = 0;
    for (uint64_t next = 0, slot = 0; l.ended < BLOCKS; slot++) {
        assert_true(slot < 20 * BLOCKS);
        uint8_t bits[TBS];
        for (uint64_t block; next < BLOCKS && phyfec_harq_free_processes(l.transmitter); next++) {
            payload_of(next, bits);
            assert_int_equal(phyfec_harq_submit(l.transmitter, bits, &block, NULL), PHYFEC_SUCCESS);
            assert_int_equal(block, next);
        }
        run_slot(&l);
        heap = slot ? heap : heap_bytes();
    }
    assert_int_equal(heap_bytes(), heap);
    print_message("%zu retransmissions, %zu blocks given up\n", l.retransmissions, l.given_up);
    assert_true(l.retransmissions > BLOCKS / 3);
    assert_uint_in_range(l.given_up, 1, BLOCKS / 20);
    phyfec_harq_transmitter_destroy(l.transmitter);
    phyfec_harq_receiver_destroy(l.receiver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(worked_example_of_the_shared_buffer), cmocka_unit_test(groups_and_lengths),
        cmocka_unit_test(transport_block_sizes), cmocka_unit_test(soak)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
