/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The general encoder, the search and the margin kernel against brute force. */
#include "guard/choose.h"
#include "guard/margin.h"
#include "guard/search.h"
#include "ldpc/matrix_file.h"
#include "support/channel.h"
#include "support/testing.h"

#include <string.h>

static ldpc_matrix *random_matrix(arena *a, uint64_t *seed, size_t n, size_t m, uint32_t percent)
{
    index_lists columns;
    assert_true(lists_create(a, &columns, n, n * m));
    for (uint32_t column = 0, used = 0; column < n; columns.start[++column] = used)
        for (size_t row = 0; row < m; row++)
            if (random_below(seed, 100) < percent)
                columns.items[used++] = (uint16_t)row;
    return matrix_from_columns(a, &columns, m);
}

/* Plain elimination, from the last column to the first. */
static void reference_parity(arena *a, const ldpc_matrix *h, uint8_t *parity)
{
    const size_t n = h->columns.count, m = h->rows.count;
    uint8_t *basis = ARENA_NEW(a, uint8_t, m * m), *v = ARENA_NEW(a, uint8_t, m);
    for (size_t column = n; column--;) {
        memset(v, 0, m);
        for (size_t i = 0; i < list_size(&h->columns, column); i++)
            v[list_items(&h->columns, column)[i]] = 1;
        for (size_t top = 0; top < m && !parity[column]; top++) {
            if (v[top] && !basis[top * m + top]) {
                memcpy(basis + top * m, v, m);
                parity[column] = 1;
            } else if (v[top])
                for (size_t i = top; i < m; i++)
                    v[i] ^= basis[top * m + i];
        }
    }
}

static void encoder_takes_the_last_independent_columns(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
        const uint32_t side = trial % 10 ? 30 : 400;
        const size_t n = 1 + random_below(&seed, side), m = 1 + random_below(&seed, side);
        const ldpc_matrix *h = random_matrix(a, &seed, n, m, 1 + random_below(&seed, 900 / side));
        sparse_encoder *e = sparse_encoder_create(a, h);
        uint8_t *parity = ARENA_NEW(a, uint8_t, n), word[400], before[400];
        reference_parity(a, h, parity);
        assert_memory_equal(sparse_encoder_parity(e), parity, n);
        channel_random_bits(&seed, n, word);
        memcpy(before, word, n);
        sparse_encode(e, word);
        assert_true(matrix_accepts(h, word));
        for (size_t i = 0; i < n; i++)
            assert_true(parity[i] || word[i] == before[i]);
        arena_destroy(a);
    }
}

/* Counts the codewords of each weight, and those of weight `least` that no position hits. */
static size_t enumerate(const ldpc_matrix *h, size_t least, const phyfec_design_guard *guard,
                        size_t *spectrum)
{
    size_t missed = 0;
    for (uint32_t bits = 1; bits >> h->columns.count == 0; bits++) {
        uint8_t word[32], hit = 0;
        for (size_t i = 0; i < h->columns.count; i++)
            word[i] = bits >> i & 1;
        if (!matrix_accepts(h, word))
            continue;
        for (size_t i = 0; i < guard->cover; i++)
            hit |= word[guard->positions[i]];
        spectrum[__builtin_popcount(bits)]++;
        missed += !hit && (size_t)__builtin_popcount(bits) == least;
    }
    return missed;
}

static void search_counts_the_lightest_words(void **state)
{
    (void)state;
    static const char *const files[] = {
        "4 2 4\n0 0 0 0\n0 1 2 3\n", /* some orbits are shorter than Z */
        "3 2 6\n0 3 -1\n2 5 0\n", "6 3 3\n0 1 2 0 -1 -1\n1 -1 0 0 0 -1\n-1 2 2 -1 0 0\n"};
    for (size_t f = 0; f < 3; f++) {
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
        const ldpc_matrix *h = matrix_parse(a, "test", files[f], strlen(files[f]), ALIST_AUTO);
        word_set *found = word_set_create(a, h);
        word_search *search = search_create(a, h, f);
        for (int trial = 0; trial < 200; trial++)
            search_try(search, found);
        const phyfec_design_guard none = {0};
        const phyfec_design_guard *guard = choose_positions(
            a, found, sparse_encoder_parity(sparse_encoder_create(a, h)), &none, 1);
        size_t expected[33] = {0}, counted[33] = {0};
        const size_t least = found->words[0].weight;
        assert_int_equal(enumerate(h, least, guard, expected), 0);
        for (size_t i = 0; i < found->count; i++)
            counted[found->words[i].weight] += found->words[i].shifts;
        assert_memory_equal(counted, expected, (least + 2) * sizeof *counted);
        arena_destroy(a);
    }
}

static void margin_kernel_finds_the_least_sum(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (size_t z = 2; z < 100; z++) {
        arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
        const margin_kernels *kernels = KERNEL_PICK(margin_ops, arena_isa(a));
        int8_t *values = ARENA_NEW(a, int8_t, 5 * z), *doubled = ARENA_NEW(a, int8_t, 10 * z);
        for (size_t i = 0; i < 5 * z; i++)
            values[i] = (int8_t)((int)random_below(&seed, 25) - 8);
        uint32_t words[6 + 7 + 8], *word = words;
        int least = INT8_MAX;
        for (uint32_t ones = 5; ones < 8; word += 1 + ones++) {
            int sums[100] = {0};
            *word = ones;
            for (size_t i = 1; i <= ones; i++) {
                const size_t position = random_below(&seed, 5 * (uint32_t)z);
                word[i] = (uint32_t)(2 * position - position % z);
                for (size_t turn = 0; turn < z; turn++)
                    sums[turn] += values[turn_index(position, turn, z)];
            }
            for (size_t turn = 0; turn < z; turn++)
                least = sums[turn] < least ? sums[turn] : least;
        }
        kernels->double_blocks(values, 5 * z, z, doubled);
        assert_int_equal(kernels->least_sum(doubled, z, words, 3), least);
        arena_destroy(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(encoder_takes_the_last_independent_columns),
                                       cmocka_unit_test(search_counts_the_lightest_words),
                                       cmocka_unit_test(margin_kernel_finds_the_least_sum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
