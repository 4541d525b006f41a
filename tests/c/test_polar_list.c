/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The polar list decoder against brute force and a plain floating-point decoder. */
#include "polar/search.h"
#include "support/channel.h"
#include "support/polar_reference.h"
#include "support/polar_trial.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#define MOST_BITS 256

/* Every layout of lanes, both filled and not. */
static const size_t lists[] = {2, 5, 8, 11, 16, 17, 32, 33, 64, 200, 1024};

/* Records how far each candidate lies from the signal, and passes none. */
typedef struct {
    arena *arena;
    polar_code *code;
    polar_plan plan;
    polar_search *search;
    polar_frame frame;
    size_t count;
    int distances[POLAR_MAX_LIST];
} probe;

static int distance_of(const probe *p, const uint8_t *bits)
{
    uint8_t codeword[MOST_BITS];
    int distance = 0;
    polar_encode(p->code, bits, NULL, codeword);
    for (size_t i = 0; i < p->code->n; i++)
        distance += codeword[i] != (p->frame.soft[i] > 0) ? abs(p->frame.soft[i]) : 0;
    return distance;
}

static bool record(void *context, size_t segment, const uint8_t *bits)
{
    probe *p = context;
    (void)segment;
    p->distances[p->count++] = distance_of(p, bits);
    return false;
}

static void make_probe(probe *p, size_t n, const uint8_t *roles, size_t list)
{
    const polar_options options = {.segments = {{0, 1, list}}, .test = record, .context = p};
    p->arena = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    p->code = polar_code_create(p->arena, n, roles);
    assert_true(polar_plan_init(p->arena, p->code, &options, &p->plan));
    p->search = polar_search_create(p->arena, &p->plan);
    p->frame = (polar_frame){.soft = ARENA_NEW(p->arena, int8_t, n)};
}

static void decode_noisy_word(probe *p, uint64_t *seed, size_t list)
{
    static const uint32_t nothing_known[MOST_BITS / 32];
    uint8_t bits[MOST_BITS], codeword[MOST_BITS];
    float soft[MOST_BITS];
    channel_random_bits(seed, p->code->k, bits);
    polar_encode(p->code, bits, NULL, codeword);
    channel_awgn(seed, codeword, p->code->n, -3, soft);
    channel_to_int8(soft, p->code->n, 10, p->frame.soft);
    p->count = 0;
    polar_attempt(p->search, &p->frame, 0, list, nothing_known);
}

static int rising(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void assert_finds_the_nearest(size_t n, const uint8_t *roles, size_t list, uint64_t *seed)
{
    static int all[1 << 16];
    uint8_t bits[16];
    probe p;
    make_probe(&p, n, roles, list);
    decode_noisy_word(&p, seed, list);
    const size_t words = (size_t)1 << p.code->k;
    for (size_t word = 0; word < words; word++) {
        bits_write(word, p.code->k, bits);
        all[word] = distance_of(&p, bits);
    }
    qsort(all, words, sizeof *all, rising);
    assert_int_equal(p.count, size_min(words, list));
    assert_memory_equal(p.distances, all, p.count * sizeof *all);
    arena_destroy(p.arena);
}

static void flips_find_the_nearest_words(void **state)
{
    uint8_t roles[16];
    uint64_t seed = 1;
    (void)state;
    memset(roles, POLAR_INFORMATION, sizeof roles);
    for (size_t i = 0; i < 4 * COUNT_OF(lists); i++) {
        roles[0] = i % 2 ? POLAR_FROZEN : POLAR_INFORMATION;
        assert_finds_the_nearest(i / 2 % 2 ? 8 : 16, roles, lists[i / 4], &seed);
    }
}

static void a_list_with_room_holds_every_word_in_order(void **state)
{
    uint64_t seed = 2;
    (void)state;
    for (size_t trial = 0; trial < 30 * COUNT_OF(lists); trial++) {
        const size_t n = (size_t)8 << trial % 4, list = lists[trial / 30];
        uint8_t roles[64] = {0};
        for (size_t i = 0; i < trial % 3; i++)
            roles[random_below(&seed, (uint32_t)n)] = POLAR_PARITY;
        for (size_t room = list; room > 1; room /= 2)
            roles[random_below(&seed, (uint32_t)n)] = POLAR_INFORMATION;
        assert_finds_the_nearest(n, roles, list, &seed);
    }
}

static bool differs_only_in_erasures(const probe *p, const uint8_t *bits)
{
    uint8_t codeword[MOST_BITS];
    polar_encode(p->code, bits, NULL, codeword);
    for (size_t i = 0; i < p->code->n; i++)
        if (codeword[i] && p->frame.soft[i])
            return false;
    return true;
}

static void twins_match_brute_force(void **state)
{
    static const uint8_t zeros[10];
    uint64_t seed = 4;
    (void)state;
    for (uint32_t trial = 0; trial < 300; trial++) {
        uint8_t roles[32] = {0}, bits[10];
        size_t count = 0;
        probe p;
        roles[random_below(&seed, 32)] = POLAR_PARITY;
        for (size_t i = 0; i < sizeof bits; i++)
            roles[random_below(&seed, 32)] = POLAR_INFORMATION;
        make_probe(&p, 32, roles, 1);
        for (size_t i = 0; i < 32; i++)
            p.frame.soft[i] = (int8_t)(random_below(&seed, 300) > trial);
        const unsigned dimension = polar_twins_find(p.search->twins, p.plan.trees[0], p.frame.soft);
        for (size_t word = 0; word < (size_t)1 << p.code->k; word++) {
            bits_write(word, p.code->k, bits);
            count += differs_only_in_erasures(&p, bits);
        }
        assert_int_equal(count, 1u << dimension);
        for (uint32_t twin = 1; twin < count; twin++) {
            polar_twins_get(p.search->twins, twin, zeros, bits);
            assert_true(bits_read(bits, p.code->k) && differs_only_in_erasures(&p, bits));
        }
        arena_destroy(p.arena);
    }
}

/* Ties and the order of pruning may part the two lists, but neither should be the better. */
static void compare_with_plain_list(const uint8_t *roles, size_t list, uint64_t *seed)
{
    static uint8_t candidates[POLAR_MAX_LIST * MOST_BITS];
    float llrs[MOST_BITS];
    size_t same = 0, better = 0, worse = 0;
    probe p;
    make_probe(&p, MOST_BITS, roles, list);
    for (size_t frame = 0; frame < (list > 64 ? 10 : 100); frame++) {
        decode_noisy_word(&p, seed, list);
        for (size_t i = 0; i < MOST_BITS; i++)
            llrs[i] = p.frame.soft[i];
        reference_decode(p.code, llrs, list, false, candidates);
        const int gap = p.distances[0] - distance_of(&p, candidates);
        ++*(gap == 0 ? &same : gap < 0 ? &better : &worse);
    }
    assert_true(same > 2 * (better + worse));
    assert_uint_in_range(worse, 0, 2 * better + 4);
    arena_destroy(p.arena);
}

static void pruned_lists_are_as_good_as_plain_ones(void **state)
{
    uint32_t order[MOST_BITS];
    uint64_t seed = 3;
    (void)state;
    phyfec_polar_rank(MOST_BITS, PHYFEC_POLAR_NR, 0, order, NULL);
    for (size_t i = 0; i < 2 * COUNT_OF(lists); i++) {
        uint8_t roles[MOST_BITS] = {0};
        for (size_t j = 0; j < 100; j++)
            roles[order[j]] = i % 2 && j % 30 == 9 ? POLAR_PARITY : POLAR_INFORMATION;
        compare_with_plain_list(roles, lists[i / 2], &seed);
    }
}

static void within_a_twentieth_of_a_db_of_floating_point(void **state)
{
    static const polar_trial trials[] = {
        {2048, 1008, PHYFEC_CRC_16, 32, -2.2, 500, false, false},
        {256, 128, PHYFEC_CRC_NONE, 1, -1.5, 3000, false, false},
        {512, 420, PHYFEC_CRC_16, 8, 8, 1500, false, true},
        {512, 24, PHYFEC_CRC_NONE, 1, -12.5, 3000, false, false},
        {1024, 10, PHYFEC_CRC_NONE, 1, -20, 3000, false, false},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        const polar_trial_errors errors = polar_trial_run(&trials[i]);
        assert_uint_in_range(errors.plain, 80, trials[i].frames / 2);
        assert_uint_in_range(errors.fast_helped, errors.plain / 2, errors.plain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flips_find_the_nearest_words),
        cmocka_unit_test(a_list_with_room_holds_every_word_in_order),
        cmocka_unit_test(twins_match_brute_force),
        cmocka_unit_test(pruned_lists_are_as_good_as_plain_ones),
        cmocka_unit_test(within_a_twentieth_of_a_db_of_floating_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
