/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "radio/complex.h"
#include "support/channel.h"
#include "support/radio.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#define UNCHECKED_CODE "uncoded:payload=104"

static const radio_channel good_channel = {.esn0_db = 20, .cfo = 0.02, .ppm = 20};

static int set_up(void **state)
{
    *state = radio_create(RADIO_DEFAULT_CODE, "qpsk", 2);
    return 0;
}

static void finish(radio *r)
{
    phyfec_burst_receiver_finish(r->receiver);
    assert_int_equal(r->wrong, 0);
    radio_destroy(r);
}

static int tear_down(void **state)
{
    finish(*state);
    return 0;
}

static void each_of_1000_packets_arrives_by_its_last_sample(void **state)
{
    radio *r = *state;
    for (size_t i = 0; i < 1000; i++)
        assert_int_equal(radio_run(r, 1, i < 250 ? i : random_below(&r->seed, 1501), NULL), 0);
    assert_int_equal(r->rejected + r->outcomes[PHYFEC_BURST_HEADER_FAILED], 0);
}

/* On an ideal channel the code has 1% errors at 1.4 dB. */
static void the_default_link_is_within_0_3_db_of_ideal(void **state)
{
    const radio_channel channel = {.esn0_db = 1.7, .cfo = 0.02, .ppm = 20};
    assert_uint_in_range(radio_run(*state, 1000, 117, &channel), 0, 10);
}

static void echoes_are_equalised(void **state)
{
    const radio_channel mild = {4, -0.02, -20, .taps = {1, 0.5 * I, -0.25}};
    const radio_channel strongest_last = {8, 0.02, 20, .taps = {0.4, -0.6 * I, 1}};
    const radio_channel with_a_null = {14, 0.02, 20, .taps = {0.407, 0.815, 0.407}};
    assert_uint_in_range(radio_run(*state, 100, 117, &mild), 0, 2);
    assert_uint_in_range(radio_run(*state, 100, 117, &strongest_last), 0, 2);
    assert_uint_in_range(radio_run(*state, 100, 117, &with_a_null), 0, 2);
}

static void the_longest_message_survives_a_drifting_clock_and_carrier(void **state)
{
    const radio_channel channel = {.esn0_db = 4, .cfo = -0.02, .ppm = 200, .phase_noise = 0.01};
    assert_int_equal(radio_run(*state, 1, PHYFEC_BURST_MAX_BYTES, &channel), 0);
}

static void dense_constellations_survive_phase_noise(void **state)
{
    (void)state;
    radio *r = radio_create("wifi-ldpc:n=1944,rate=5/6", "256qam", 2);
    const radio_channel channel = {.esn0_db = 60, .cfo = 0.02, .ppm = 20, .phase_noise = 0.01};
    assert_uint_in_range(radio_run(r, 200, 1500, &channel), 0, 1);
    finish(r);
}

static void snr_and_frequency_are_measured(void **state)
{
    radio *r = *state;
    for (int i = 0; i <= 10; i++) {
        const radio_channel channel = {.esn0_db = 5 + 2.5 * i, .cfo = 0.01 * (i - 5), .ppm = 20};
        assert_int_equal(radio_run(r, 1, 1500, &channel), 0);
        assert_true(fabs(r->last.snr_db - channel.esn0_db) < 0.7);
        assert_true(fabs(r->last.frequency - channel.cfo) < 1e-5);
    }
}

/* Without a code, one wrong decision loses the packet. */
static void every_modulation_and_sample_rate_is_clean_enough_without_a_code(void **state)
{
    (void)state;
    const char *modulations[] = {"bpsk", "qpsk", "16qam", "64qam", "256qam"};
    for (unsigned rate = 2; rate <= 8; rate++)
        for (size_t m = 0; m < COUNT_OF(modulations); m++) {
            radio *r = radio_create(UNCHECKED_CODE, modulations[m], rate);
            const radio_channel channel = {40, 0.04 / rate, 20, .taps = {1, 0.3 * I, 0.1}};
            assert_int_equal(radio_run(r, 2, 60 << m, &channel), 0);
            for (radio_transmit(r, 300, NULL); r->count--;)
                assert_true(cabsf(r->samples[r->count]) < 1);
            finish(r);
        }
}

static void a_code_without_a_check_passes_nothing_wrong(void **state)
{
    (void)state;
    radio *r = radio_create(UNCHECKED_CODE, "qpsk", 2);
    radio_run(r, 300, 40, &(radio_channel){.esn0_db = 8});
    assert_true(r->good > 10 && r->rejected > 100);
    finish(r);
}

static void noise_and_silence_give_nothing(void **state)
{
    radio *r = *state;
    float samples[2 * 1000];
    for (int piece = 0; piece < 3000; piece++) {
        const int power = piece / 100 - 15;
        const double level = piece % 100 < 5 ? 0 : pow(10, power);
        for (size_t i = 0; i < COUNT_OF(samples); i++)
            samples[i] = (float)(level * channel_gaussian(&r->seed));
        phyfec_burst_receiver_push(r->receiver, samples, 1000);
    }
    assert_memory_equal(r->outcomes, (size_t[4]){0}, sizeof r->outcomes);
    assert_int_equal(radio_run(r, 1, 100, &good_channel), 0);
}

static void a_burst_cut_short_does_not_hide_the_next(void **state)
{
    radio *r = *state;
    for (size_t cut = 20; cut < 9000; cut += 20 + cut / 8) {
        radio_transmit(r, 1500, &good_channel);
        radio_receive(r, cut);
        assert_int_equal(radio_run(r, 1, 10, &good_channel), 0);
    }
    const size_t rejected = r->rejected;
    radio_transmit(r, 1500, &good_channel);
    radio_receive(r, r->count / 2);
    phyfec_burst_receiver_finish(r->receiver);
    assert_int_equal(r->rejected, rejected + 1);
    assert_int_equal(radio_run(r, 1, 10, &good_channel), 0);
}

static void overlapping_bursts_do_not_hide_the_next(void **state)
{
    radio *r = *state;
    for (size_t delay = 0; delay < 3000; delay += 50) {
        radio_transmit(r, 100, NULL);
        cfloat *other = r->samples;
        const size_t count = r->count;
        r->samples = NULL;
        radio_transmit(r, 400, NULL);
        for (size_t i = 0; i < count; i++)
            r->samples[delay + i] += other[i] * (float)(1 << delay / 50 % 5) / 4;
        free(other);
        radio_receive(r, r->count);
        assert_int_equal(radio_run(r, 1, 10, &good_channel), 0);
    }
}

static void wild_samples_do_not_hide_the_next_burst(void **state)
{
    radio *r = *state;
    const float wild[] = {NAN, INFINITY, -3e38F, 9e11F, 1e-40F};
    for (size_t i = 0; i < 200; i++) {
        radio_transmit(r, 400, &good_channel);
        const size_t first = random_below(&r->seed, (uint32_t)r->count), run = 1U << i % 13;
        for (size_t k = first; k < size_min(first + run, r->count); k++)
            r->samples[k] = cf(wild[i % 5], k % 3 ? wild[i % 5] : 0);
        const size_t good = r->good;
        radio_receive(r, r->count);
        assert_true(isfinite(r->last.snr_db) && isfinite(r->last.frequency));
        if (run <= 8 && i % 5 < 3)
            assert_int_equal(r->good, good + 1);
        assert_int_equal(radio_run(r, 1, 10, &good_channel), 0);
    }
}

static void the_scale_is_free(void **state)
{
    radio *r = *state;
    for (int power = -9; power <= 9; power += 3) {
        radio_transmit(r, 100, NULL);
        for (size_t i = 0; i < r->count; i++)
            r->samples[i] *= powf(10, (float)power);
        radio_receive(r, r->count);
        assert_int_equal(r->good, r->sent);
    }
}

static void bursts_wait_for_their_code(void **state)
{
    radio *r = *state;
    phyfec_burst_transmitter_change(r->transmitter, "tbcc:payload=40", "16qam", NULL);
    assert_int_equal(radio_run(r, 70, 20, NULL), 70);
    assert_int_equal(r->outcomes[PHYFEC_BURST_UNKNOWN_CODE], 6);
    phyfec_burst_receiver_add_code(r->receiver, "TBCC: polys=133+171+165, payload=40", NULL);
    assert_int_equal(r->good, 64);
    phyfec_burst_transmitter_change(r->transmitter, RADIO_DEFAULT_CODE, NULL, NULL);
    assert_int_equal(radio_run(r, 1, 20, NULL), 0);
}

static void impossible_requests_are_refused(void **state)
{
    radio *r = *state;
    phyfec_error error;
    static const uint8_t message[PHYFEC_BURST_MAX_BYTES + 1];
    size_t samples;
    assert_true(
        phyfec_burst_transmitter_load(r->transmitter, message, sizeof message, &samples, &error));
    assert_non_null(strstr(error.message, "65536 bytes"));
    assert_true(phyfec_burst_transmitter_change(r->transmitter, "tbcc:payload=40", "8psk", NULL));
    assert_true(phyfec_burst_transmitter_change(r->transmitter, "turbo", "bpsk", NULL));
    assert_int_equal(radio_run(r, 1, 20, NULL), 0);
    assert_int_equal(r->last.bits_per_symbol, 2);
    phyfec_burst_transmitter_change(r->transmitter, "lte-bch:ports=1", NULL, NULL);
    assert_true(phyfec_burst_transmitter_load(r->transmitter, message, 60000, &samples, &error));
    assert_non_null(strstr(error.message, "symbols"));
    assert_null(phyfec_burst_transmitter_create(UNCHECKED_CODE, "qpsk", 1, &error));
    assert_non_null(strstr(error.message, "samples_per_symbol=1"));
}

#define ON_A_LINK(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_LINK(each_of_1000_packets_arrives_by_its_last_sample),
        ON_A_LINK(the_default_link_is_within_0_3_db_of_ideal),
        ON_A_LINK(echoes_are_equalised),
        ON_A_LINK(the_longest_message_survives_a_drifting_clock_and_carrier),
        cmocka_unit_test(dense_constellations_survive_phase_noise),
        ON_A_LINK(snr_and_frequency_are_measured),
        cmocka_unit_test(every_modulation_and_sample_rate_is_clean_enough_without_a_code),
        cmocka_unit_test(a_code_without_a_check_passes_nothing_wrong),
        ON_A_LINK(noise_and_silence_give_nothing),
        ON_A_LINK(a_burst_cut_short_does_not_hide_the_next),
        ON_A_LINK(overlapping_bursts_do_not_hide_the_next),
        ON_A_LINK(wild_samples_do_not_hide_the_next_burst),
        ON_A_LINK(the_scale_is_free),
        ON_A_LINK(bursts_wait_for_their_code),
        ON_A_LINK(impossible_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
