/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "support/impairments.h"
#include "support/testing.h"

#include <math.h>

static size_t lost(const char *code, const char *modulation, unsigned format, size_t bursts,
                   size_t bytes, const radio_channel *channel)
{
    radio *r = radio_create(code, modulation, 2);
    phyfec_burst_transmitter_set_format(r->transmitter, format, NULL);
    const size_t count = radio_run(r, bursts, bytes, channel);
    assert_int_equal(r->wrong, 0);
    assert_true(count || r->swapped == channel->swapped);
    assert_true(count ||
                fabs(r->last.frequency - (channel->swapped ? -1 : 1) * channel->cfo) < 2e-4);
    radio_destroy(r);
    return count;
}

static void each_impairment_meets_its_goal(void **state)
{
    (void)state;
    for (const impairment *i = impairments; i < impairments + COUNT_OF(impairments); i++)
        for (size_t dense = 0; dense < 2; dense++) {
            radio_channel channel = i->channel;
            channel.esn0_db = i->esn0_db[dense];
            const char *modulation = dense ? "64qam" : "qpsk";
            const size_t count = lost(RADIO_DEFAULT_CODE, modulation, 2, 40, 1500, &channel);
            if ((double)count > 40.01 * (1 - i->goal))
                fail_msg("%s, %s: %zu of 40 lost", i->name, modulation, count);
            if (i->goal == 1 && lost(RADIO_DEFAULT_CODE, modulation, 1, 8, 1500, &channel))
                fail_msg("%s, %s: lost in format 1", i->name, modulation);
        }
}

static void the_header_holds_at_minus_6_db(void **state)
{
    (void)state;
    const radio_channel channel = {.esn0_db = -6, .cfo = -0.1, .ppm = 20};
    assert_uint_in_range(lost("nr-sch:tbs=192,rate=0.1,g=3200,qm=1", "bpsk", 2, 500, 20, &channel),
                         0, 11);
}

static void format_1_is_as_sensitive_as_it_was(void **state)
{
    (void)state;
    const radio_channel channel = {.esn0_db = -2.5, .cfo = 0.02, .ppm = 20};
    assert_uint_in_range(lost("nr-sch:tbs=192,rate=0.1,g=1600,qm=1", "bpsk", 1, 500, 20, &channel),
                         0, 5);
}

static void the_shortest_bursts_of_both_formats_arrive_by_their_last_sample(void **state)
{
    (void)state;
    for (unsigned rate = 2; rate <= 8; rate++) {
        radio *r = radio_create("uncoded:payload=32", "256qam", rate);
        for (unsigned i = 0; i < 60; i++) {
            phyfec_burst_transmitter_set_format(r->transmitter, 1 + i % 3 / 2, NULL);
            assert_int_equal(radio_run(r, 1, 0, &(radio_channel){.esn0_db = 45}), 0);
        }
        assert_int_equal(r->outcomes[PHYFEC_BURST_HEADER_FAILED], 0);
        radio_destroy(r);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_impairment_meets_its_goal),
        cmocka_unit_test(the_header_holds_at_minus_6_db),
        cmocka_unit_test(format_1_is_as_sensitive_as_it_was),
        cmocka_unit_test(the_shortest_bursts_of_both_formats_arrive_by_their_last_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
