/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Frames shared among threads, and code blocks among threads, give one thread's results. */
#include "support/channel.h"
#include "support/testing.h"

#include <phyfec/code.h>
#include <stdlib.h>

static void compare(const char *description, const char *threaded, int threads, size_t frames)
{
    phyfec_code *codes[] = {phyfec_code_create(description, NULL),
                            phyfec_code_create_threaded(threaded, threads, NULL)};
    const phyfec_code_info *info = phyfec_code_describe(codes[0]);
    const size_t k = frames * info->payload_bits, n = frames * info->coded_bits;
    uint8_t *bits = test_malloc(2 * k), *coded = test_malloc(n);
    float *soft = test_malloc(n * sizeof *soft);
    phyfec_result *results = test_malloc(2 * frames * sizeof *results);
    uint64_t seed = 1;
    channel_random_bits(&seed, k, bits);
    phyfec_code_encode(codes[0], bits, frames, coded, NULL);
    channel_awgn(&seed, coded, n, -1.8, soft);
    for (size_t i = 0; i < 2; i++) {
        phyfec_code_decode(codes[i], phyfec_soft_float32(soft), frames, bits + i * k,
                           results + i * frames);
        phyfec_code_destroy(codes[i]);
    }
    assert_memory_equal(bits, bits + k, k);
    assert_memory_equal(results, results + frames, frames * sizeof *results);
    test_free(bits);
    test_free(coded);
    test_free(soft);
    test_free(results);
}

static void frames_among_threads(void **state)
{
    (void)state;
    compare("wifi-ldpc:n=648,rate=1/2", "wifi-ldpc:n=648,rate=1/2", 5, 300);
    compare("tbcc:payload=40", "tbcc:payload=40", 2, 301);
}

static void code_blocks_among_threads(void **state)
{
    (void)state;
    compare("nr-sch:tbs=50184,rate=0.5,g=100000,qm=4",
            "nr-sch:tbs=50184,rate=0.5,g=100000,qm=4,threads=3", 2, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(frames_among_threads),
                                       cmocka_unit_test(code_blocks_among_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
