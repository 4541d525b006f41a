/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The searches and the soft-output decoder against brute force and plain reference decoders. */
#include "base/sizes.h"
#include "conv/search.h"
#include "conv/siso.h"
#include "support/channel.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 300
#define MOST_BRUTE_STEPS 12

static const conv_polynomials codes[] = {
    {.count = 3, .taps = {0133, 0171, 0165}}, {.count = 2, .taps = {07, 05}},
    {.count = 3, .taps = {015, 017, 013}},    {.count = 4, .taps = {025, 033, 037, 025}},
    {.count = 2, .taps = {053, 075}},         {.count = 4, .taps = {0117, 0127, 0155, 0171}},
    {.count = 3, .taps = {0133, 0170, 065}},  {.count = 2, .taps = {0133, 0171}},
    {.count = 2, .taps = {0247, 0371}},       {.count = 4, .taps = {0765, 0671, 0513, 0473}},
};

typedef struct {
    arena *arena;
    const conv_polynomials *code;
    const conv_trellis *trellis;
    int8_t *soft;
    conv_step_costs *costs;
} frame;

/* Noise of up to `peak`, or at full scale throughout where `peak` is 0. */
static frame make_frame(const conv_polynomials *code, size_t steps, int peak, uint64_t *seed)
{
    frame f = {.arena = arena_create(NULL, PHYFEC_ISA_AUTO, NULL), .code = code};
    f.trellis = conv_trellis_create(f.arena, code, steps);
    assert_non_null(f.trellis);
    f.soft = ARENA_NEW(f.arena, int8_t, steps * code->count);
    f.costs = ARENA_NEW(f.arena, conv_step_costs, 2 * steps);
    for (size_t i = 0; i < steps * code->count; i++)
        f.soft[i] = (int8_t)(peak ? (int)random_below(seed, 2 * peak + 1) - peak
                                  : 254 * (int)random_below(seed, 2) - 127);
    KERNEL_PICK(viterbi_ops, arena_isa(f.arena))->prepare(f.trellis, f.soft, f.costs);
    return f;
}

static unsigned memory_of(const conv_polynomials *code)
{
    return 31 - (unsigned)__builtin_clz(code->taps[0]);
}

/* From the polynomials alone. `contents` is the register with the newest bit on top. */
static int32_t branch_cost(const frame *f, size_t step, unsigned contents)
{
    int32_t cost = 0;
    for (size_t i = 0; i < f->code->count; i++)
        cost += f->soft[step * f->code->count + i] *
                (__builtin_parity(contents & f->code->taps[i]) ? -1 : 1);
    return cost;
}

static int32_t word_cost(const frame *f, const uint64_t *word)
{
    const size_t steps = f->trellis->steps, memory = memory_of(f->code);
    int32_t cost = 0;
    unsigned contents = 0;
    for (size_t i = steps - memory; i < 2 * steps; i++) {
        contents = contents >> 1 | conv_word_bit(word, i % steps) << memory;
        cost += i < steps ? 0 : branch_cost(f, i - steps, contents);
    }
    return cost;
}

static int compare_costs(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

static bool same_word(const frame *f, const uint64_t *a, const uint64_t *b)
{
    for (size_t i = 0; i < f->trellis->steps; i++)
        if (conv_word_bit(a, i) != conv_word_bit(b, i))
            return false;
    return true;
}

static void assert_sound(const frame *f, const conv_shortlist *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const conv_candidate *entry = &list->entries[i];
        assert_int_equal(entry->cost, word_cost(f, entry->word));
        assert_true(!i || entry[-1].cost <= entry->cost);
        for (size_t j = i; j-- && list->entries[j].cost == entry->cost;)
            assert_false(same_word(f, list->entries[j].word, entry->word));
    }
}

/* Distinct words with the right costs in the right order: the same list, but for the order of
 * ties. `expected` is sorted. */
static void assert_exact_lists(const frame *f, const int32_t *expected, size_t words,
                               size_t longest)
{
    enum { SPARE = 3 };
    conv_exact *search = conv_exact_create(f->arena, f->trellis, longest + SPARE, 1);
    conv_shortlist *list =
        conv_shortlist_create(f->arena, longest + SPARE, conv_word_size(f->trellis));
    conv_exact_begin(search, &f->costs, 1);
    for (size_t wanted = 1; wanted <= longest; wanted *= 4) {
        conv_shortlist_clear(list, wanted, SPARE);
        conv_exact_collect(search, 0, list);
        size_t count = size_min(wanted, words);
        while (count < size_min(wanted + SPARE, words) && expected[count] == expected[count - 1])
            count++;
        assert_int_equal(list->count, count);
        for (size_t i = 0; i < count; i++)
            assert_int_equal(list->entries[i].cost, expected[i]);
        assert_sound(f, list);
    }
}

static void exact_search_gives_the_list_of_brute_force(void **state)
{
    (void)state;
    static int32_t expected[1 << MOST_BRUTE_STEPS];
    static const int peaks[] = {127, 127, 20, 1, 0};
    uint64_t seed = 1;
    for (const conv_polynomials *code = codes; code < codes + COUNT_OF(codes); code++)
        for (size_t steps = memory_of(code); steps <= MOST_BRUTE_STEPS; steps++)
            for (size_t i = 0; i < COUNT_OF(peaks); i++) {
                const frame f = make_frame(code, steps, peaks[i], &seed);
                const size_t words = (size_t)1 << steps;
                for (uint64_t word = 0; word < words; word++)
                    expected[word] = word_cost(&f, &word);
                qsort(expected, words, sizeof *expected, compare_costs);
                assert_exact_lists(&f, expected, words, 1024);
                arena_destroy(f.arena);
            }
}

enum { KEPT = 19, UNREACHED = 1 << 28 };

/* A textbook list Viterbi decoder, which keeps the KEPT best costs into every state. */
static void reference_ring(const frame *f, unsigned start, int32_t *costs)
{
    static int32_t kept[2][CONV_MAX_STATES][KEPT];
    const unsigned states = f->trellis->states;
    for (unsigned i = 0; i < states * KEPT; i++)
        kept[0][i / KEPT][i % KEPT] = i == start * KEPT ? 0 : UNREACHED;
    for (size_t t = 0; t < f->trellis->steps; t++)
        for (unsigned s = 0; s < states; s++) {
            const int32_t *from[2] = {kept[t % 2][2 * s % states], kept[t % 2][2 * s % states + 1]};
            const int32_t branch[2] = {branch_cost(f, t, 2 * s), branch_cost(f, t, 2 * s + 1)};
            for (size_t i = 0; i < KEPT; i++) {
                const bool second = *from[1] + branch[1] < *from[0] + branch[0];
                kept[1 - t % 2][s][i] = *from[second]++ + branch[second];
            }
        }
    memcpy(costs, kept[f->trellis->steps % 2][start], KEPT * sizeof *costs);
}

static void exact_search_matches_a_plain_list_decoder_on_longer_frames(void **state)
{
    (void)state;
    static int32_t expected[CONV_MAX_STATES * KEPT];
    static const size_t lengths[] = {40, 48, 49, 64, 65, 128, 200, 257};
    uint64_t seed = 2;
    for (const conv_polynomials *code = codes; code < codes + COUNT_OF(codes); code++)
        for (size_t i = memory_of(code) > 6 ? 6 : 0; i < COUNT_OF(lengths); i++) {
            const frame f = make_frame(code, lengths[i], i % 2 ? 127 : 0, &seed);
            const size_t words = (size_t)f.trellis->states * KEPT;
            for (unsigned start = 0; start < f.trellis->states; start++)
                reference_ring(&f, start, expected + start * KEPT);
            qsort(expected, words, sizeof *expected, compare_costs);
            assert_exact_lists(&f, expected, words, 16);
            arena_destroy(f.arena);
        }
}

static int32_t least_of(int32_t a, int32_t b) { return a < b ? a : b; }

/* The trellis has the newest bit lowest. */
static int32_t cost_into(const frame *f, size_t step, unsigned contents)
{
    unsigned mirrored = 0;
    for (unsigned bit = 0; bit <= CONV_TUNED_MEMORY; bit++)
        mirrored = 2 * mirrored + (contents >> bit & 1);
    return branch_cost(f, step, mirrored);
}

/* On noise, some strands of a long pass merge in their run-up and others do not. */
static void a_long_pass_is_the_plain_recursion(void **state)
{
    (void)state;
    enum { STATES = CONV_TUNED_STATES };
    uint64_t seed = 5;
    for (size_t steps = CONV_LEAST_COMPACT; steps < 1500; steps += 23) {
        const frame f = make_frame(codes + steps % 2 * 7, steps, 127, &seed);
        conv_pass pass = {.costs = f.costs,
                          .start = CONV_ANY_STATE,
                          .compact = true,
                          .deltas = ARENA_NEW(f.arena, int16_t, steps * STATES),
                          .ends = ARENA_NEW(f.arena, int16_t, STATES)};
        KERNEL_PICK(viterbi_ops, arena_isa(f.arena))->run(f.trellis, steps, &pass, 1);
        int32_t metrics[2][STATES] = {{0}};
        for (size_t t = 0; t < steps; t++)
            for (unsigned s = 0; s < STATES; s++) {
                const int32_t low = metrics[t % 2][s / 2] + cost_into(&f, t, s);
                const int32_t high =
                    metrics[t % 2][(s + STATES) / 2] + cost_into(&f, t, s + STATES);
                assert_int_equal(conv_delta(f.trellis, &pass, t, s), high - low);
                metrics[1 - t % 2][s] = least_of(low, high);
            }
        for (unsigned s = 0; s < STATES; s++)
            assert_int_equal(pass.offset + pass.ends[s], metrics[steps % 2][s]);
        arena_destroy(f.arena);
    }
}

/* Max-log-MAP on the ring unrolled, with `margin` steps on either side of one lap. */
static void reference_gaps(const frame *f, size_t margin, int32_t *gaps)
{
    static int32_t forward[3 * MOST_STEPS][CONV_MAX_STATES], backward[2][CONV_MAX_STATES];
    const size_t steps = f->trellis->steps, length = steps + 2 * margin;
    const size_t shift = margin * (steps - 1);
    const unsigned states = f->trellis->states;
    for (size_t i = 0; i < length; i++)
        for (unsigned s = 0; s < states; s++)
            forward[i + 1][s] = least_of(
                forward[i][2 * s % states] + branch_cost(f, (i + shift) % steps, 2 * s),
                forward[i][2 * s % states + 1] + branch_cost(f, (i + shift) % steps, 2 * s + 1));
    memset(backward, 0, sizeof backward);
    for (size_t i = length; i-- > margin;) {
        const size_t t = (i + shift) % steps;
        const int32_t *after = backward[i % 2];
        int32_t best[2] = {UNREACHED, UNREACHED};
        for (unsigned s = 0; s < states; s++) {
            best[2 * s / states] = least_of(best[2 * s / states], forward[i + 1][s] + after[s]);
            backward[1 - i % 2][s] =
                least_of(after[s / 2] + branch_cost(f, t, s),
                         after[(s + states) / 2] + branch_cost(f, t, s + states));
        }
        gaps[t] = best[0] - best[1];
    }
}

static void soft_output_is_max_log_map(void **state)
{
    (void)state;
    static const size_t lengths[] = {8, 13, 40, 41, MOST_STEPS};
    uint64_t seed = 3;
    for (const conv_polynomials *code = codes; code < codes + COUNT_OF(codes); code++)
        for (size_t i = 0; i < 2 * COUNT_OF(lengths); i++) {
            const size_t steps = lengths[i / 2];
            const frame f = make_frame(code, steps, i % 2 ? 127 : 0, &seed);
            int16_t gaps[MOST_STEPS];
            int32_t expected[MOST_STEPS] = {0};
            int16_t *scratch = ARENA_NEW(f.arena, int16_t, steps * f.trellis->states);
            KERNEL_PICK(siso_ops, arena_isa(f.arena))->decode(f.trellis, f.costs, scratch, gaps);
            reference_gaps(&f, size_min(size_max(steps, 32), 256), expected);
            for (size_t t = 0; t < steps; t++)
                assert_int_equal(gaps[t], expected[t]);
            arena_destroy(f.arena);
        }
}

static void several_starts_list_each_word_once_in_the_frames_order(void **state)
{
    (void)state;
    enum { WANTED = 100 };
    uint64_t seed = 4;
    for (const conv_polynomials *code = codes; code < codes + COUNT_OF(codes); code++)
        for (size_t steps = 20; steps < 140; steps += 22) {
            const frame f = make_frame(code, steps, 127, &seed);
            conv_surest *search =
                conv_surest_create(f.arena, f.trellis, WANTED, 8, CONV_MAX_LOG_MAP);
            conv_shortlist *list =
                conv_shortlist_create(f.arena, WANTED, conv_word_size(f.trellis));
            conv_surest_begin(search, f.costs, NULL, 0);
            conv_shortlist_clear(list, WANTED, 0);
            conv_surest_collect(search, list);
            assert_int_equal(list->count, WANTED);
            assert_sound(&f, list);
            arena_destroy(f.arena);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_search_gives_the_list_of_brute_force),
        cmocka_unit_test(exact_search_matches_a_plain_list_decoder_on_longer_frames),
        cmocka_unit_test(a_long_pass_is_the_plain_recursion),
        cmocka_unit_test(soft_output_is_max_log_map),
        cmocka_unit_test(several_starts_list_each_word_once_in_the_frames_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
