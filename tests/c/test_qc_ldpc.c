/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The quasi-cyclic engine against its matrices and a plain floating-point decoder. */
#include "base/sizes.h"
#include "ldpc/qc_encoder.h"
#include "nr/ldpc.h"
#include "support/channel.h"
#include "support/testing.h"
#include "wifi/ldpc_table.h"

#include <math.h>
#include <phyfec/code.h>
#include <string.h>

static size_t variable(const qc_matrix *h, size_t check, size_t column)
{
    return column * h->z + (check + (size_t)qc_shift(h, check / h->z, column)) % h->z;
}

static size_t violated_checks(const qc_matrix *h, const uint8_t *word)
{
    size_t count = 0;
    for (size_t check = 0; check < h->rows * h->z; check++) {
        unsigned sum = 0;
        for (size_t c = 0; c < h->columns; c++)
            sum ^= qc_shift(h, check / h->z, c) >= 0 ? word[variable(h, check, c)] : 0;
        count += sum;
    }
    return count;
}

/* The first information column is erased, so the decoder has work to do. */
static void check_code(arena *a, const qc_matrix *h, qc_decoder *decoder)
{
    const size_t n = h->columns * h->z, k = n - h->rows * h->z;
    uint8_t *payload = arena_alloc(a, k, 1), *word = arena_alloc(a, n, 1),
            *got = arena_alloc(a, k, 1);
    int8_t *values = arena_alloc(a, n, 1);
    uint64_t seed = n;
    channel_random_bits(&seed, k, payload);
    qc_encode(qc_encoder_create(a, h), payload, 0, h->columns, word);
    assert_memory_equal(word, payload, k);
    assert_int_equal(violated_checks(h, word), 0);
    for (size_t i = h->z; i < n; i++)
        values[i] = word[i] ? 127 : -127;
    qc_decoder_load(decoder, values, h->columns);
    assert_int_equal(qc_decoder_run(decoder, 5, QC_ALL_ROWS), PHYFEC_OK);
    qc_decoder_read(decoder, k, got);
    assert_memory_equal(got, payload, k);
}

static void every_code_meets_its_matrix(void **state)
{
    (void)state;
    size_t sizes = 0;
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    for (size_t i = 0; i < WIFI_LDPC_LENGTHS * WIFI_LDPC_RATES; i++) {
        const qc_matrix *h = &wifi_ldpc_matrices[i / WIFI_LDPC_RATES][i % WIFI_LDPC_RATES];
        check_code(a, h, qc_decoder_create(a, h, 0, 0));
    }
    for (size_t z = 2; z; z = nr_lifting_size_from(z + 1), sizes++)
        for (size_t graph = 1; graph <= 2; graph++) {
            const qc_matrix *h = nr_ldpc_matrix(a, graph, z);
            check_code(a, h, nr_ldpc_decoder(a, h));
        }
    assert_int_equal(sizes, 51);
    arena_destroy(a);
}

/* Two block columns and one block row: each check joins two bits that are sure and can disagree. */
static void a_single_violated_check_is_seen(void **state)
{
    (void)state;
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    int8_t *values = arena_alloc(a, 2, 384);
    for (size_t z = 2; z <= 384; z += z < 70 ? 1 : 157) {
        const qc_matrix h = {1, 2, z, (const int16_t[]){1, 0}};
        qc_decoder *decoder = qc_decoder_create(a, &h, 0, 0);
        for (size_t wrong = 0; wrong <= z; wrong++) {
            memset(values, -100, 2 * z);
            if (wrong < z)
                values[z + wrong] = 100;
            qc_decoder_load(decoder, values, 2);
            assert_int_equal(qc_decoder_run(decoder, 3, QC_ALL_ROWS),
                             wrong < z ? PHYFEC_PARITY_FAILED : PHYFEC_OK);
        }
    }
    arena_destroy(a);
}

enum { N = 648, K = 324, MOST_DEGREE = 8 };

/* One check of layered belief propagation on true LLRs, positive for 0. */
static void propagate(const uint16_t *bits, size_t degree, float *messages, float *posteriors)
{
    float halves[MOST_DEGREE], product = 1;
    for (size_t e = 0; e < degree; e++) {
        posteriors[bits[e]] -= messages[e];
        const float half = 1 - 2 / (expf(fminf(posteriors[bits[e]], 30)) + 1);
        halves[e] = half ? half : 1e-9f;
        product *= halves[e];
    }
    for (size_t e = 0; e < degree; e++) {
        const float others = fmaxf(-0.999999f, fminf(0.999999f, product / halves[e]));
        messages[e] = logf((1 + others) / (1 - others));
        posteriors[bits[e]] += messages[e];
    }
}

/* The same for min-sum, with the usual offset of 0.5. */
static void min_sum(const uint16_t *bits, size_t degree, float *messages, float *posteriors)
{
    for (size_t e = 0; e < degree; e++)
        posteriors[bits[e]] -= messages[e];
    for (size_t e = 0; e < degree; e++) {
        float least = INFINITY, sign = 1;
        for (size_t other = 0; other < degree; other++) {
            const float value = other == e ? INFINITY : posteriors[bits[other]];
            least = fabsf(value) < least ? fabsf(value) : least;
            sign *= copysignf(1, value);
        }
        messages[e] = least > 0.5f ? sign * (least - 0.5f) : 0;
    }
    for (size_t e = 0; e < degree; e++)
        posteriors[bits[e]] += messages[e];
}

static bool reference_decodes(bool exact, const float *llrs, const uint8_t *word)
{
    static uint16_t bits[N - K][MOST_DEGREE], degree[N - K];
    const qc_matrix *h = &wifi_ldpc_matrices[0][0];
    for (size_t check = 0; check < N - K && !degree[N - K - 1]; check++)
        for (size_t c = 0; c < h->columns; c++)
            if (qc_shift(h, check / h->z, c) >= 0)
                bits[check][degree[check]++] = (uint16_t)variable(h, check, c);
    float posteriors[N], messages[N - K][MOST_DEGREE] = {{0}};
    for (size_t i = 0; i < N; i++)
        posteriors[i] = -llrs[i];
    for (int iteration = 0; iteration < 20; iteration++) {
        for (size_t check = 0; check < N - K; check++)
            (exact ? propagate : min_sum)(bits[check], degree[check], messages[check], posteriors);
        size_t right = 0;
        while (right < N && (posteriors[right] < 0) == word[right])
            right++;
        if (right == N)
            return true;
    }
    return false;
}

/* Exact LLRs of Gray-labelled amplitudes with `depth` bits: 1 is BPSK, 3 one axis of 64-QAM. */
static void send(uint64_t seed, const uint8_t *word, size_t depth, bool fading, double snr_db,
                 float *llrs)
{
    const int levels = 1 << depth;
    const double variance = (levels * levels - 1) / 3.0 * pow(10, -snr_db / 10);
    for (size_t i = 0; i < N; i += depth) {
        int label = 0, level = 0;
        for (size_t b = 0; b < depth; b++)
            label = label << 1 | word[i + b];
        while ((level ^ level >> 1) != label)
            level++;
        const double gain =
            fading ? hypot(channel_gaussian(&seed), channel_gaussian(&seed)) / sqrt(2) : 1;
        const double y = gain * (2 * level - levels + 1) + sqrt(variance) * channel_gaussian(&seed);
        double sums[3][2] = {{0}};
        for (int l = 0; l < levels; l++) {
            const double distance = y - gain * (2 * l - levels + 1);
            const double likelihood = exp(-distance * distance / (2 * variance)) + 1e-300;
            for (size_t b = 0; b < depth; b++)
                sums[b][(l ^ l >> 1) >> (depth - 1 - b) & 1] += likelihood;
        }
        for (size_t b = 0; b < depth; b++)
            llrs[i + b] = (float)log(sums[b][1] / sums[b][0]);
    }
}

/* On the same noise, ours with `allowance_db` more signal must do no worse than a floating-point
 * decoder that is given true LLRs. Ours is not told their scale. */
static void compare(bool exact, size_t depth, bool fading, double snr_db, double allowance_db)
{
    phyfec_code *code = phyfec_code_create("wifi-ldpc:n=648,rate=1/2,iterations=20", NULL);
    size_t ours = 0, reference = 0;
    for (uint64_t frame = 0, seed = 7; frame < 1500; frame++) {
        uint8_t payload[K], word[N], got[K];
        float llrs[N];
        phyfec_result result;
        channel_random_bits(&seed, K, payload);
        phyfec_code_encode(code, payload, 1, word, NULL);
        const uint64_t noise = random_next(&seed);
        send(noise, word, depth, fading, snr_db, llrs);
        reference += !reference_decodes(exact, llrs, word);
        send(noise, word, depth, fading, snr_db + allowance_db, llrs);
        phyfec_code_decode(code, phyfec_soft_float32(llrs), 1, got, &result);
        ours += result.verdict != PHYFEC_OK || memcmp(got, payload, K) != 0;
    }
    phyfec_code_destroy(code);
    print_message("%zu errors against %zu\n", ours, reference);
    assert_uint_in_range(reference, 50, 750);
    assert_true(ours <= reference);
}

static void close_to_floating_point_min_sum(void **state)
{
    (void)state;
    compare(false, 1, false, 1.3, 0.1);
    compare(false, 1, true, 3.3, 0.1);
    compare(false, 3, false, 11.3, 0.1);
}

static void close_to_belief_propagation(void **state)
{
    (void)state;
    compare(true, 1, false, 1.3, 0.1);
    compare(true, 1, true, 3.3, 0.2);
    compare(true, 3, false, 11.3, 0.2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_code_meets_its_matrix),
                                       cmocka_unit_test(a_single_violated_check_is_seen),
                                       cmocka_unit_test(close_to_floating_point_min_sum),
                                       cmocka_unit_test(close_to_belief_propagation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
