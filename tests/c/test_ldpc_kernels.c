/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every LDPC kernel on every set against its rule written out plainly, on matrices of odd shapes.
 */
#include "ldpc/batch.h"
#include "support/channel.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#define ROWS 4
#define MOST_COLUMNS 26
#define MOST_BITS (MOST_COLUMNS * 150)
#define FRAMES 150
#define ITERATIONS 4

static int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }

static int reduced(int magnitude, int offset)
{
    return clamp(magnitude - offset, (magnitude + 1) / 2, 63);
}

static void update_check(const uint16_t *columns, size_t degree, int *posteriors, int *messages)
{
    static const int offsets[16] = {6, 6, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1};
    int values[MOST_COLUMNS], least = 63, second = 63, odd = 0;
    for (size_t e = 0; e < degree; e++) {
        values[e] = clamp(posteriors[columns[e]] - messages[e], -128, 127);
        second = clamp(abs(values[e]), least, second);
        least = clamp(abs(values[e]), 0, least);
        odd ^= values[e] >= 0;
    }
    for (size_t e = 0; e < degree; e++) {
        const int size = abs(values[e]) == least
                             ? reduced(second, 3)
                             : reduced(least, offsets[clamp(second - least, 0, 15)]);
        posteriors[columns[e]] =
            clamp(values[e] + (odd ^ (values[e] >= 0) ? size : -size), -88, 88);
        messages[e] = posteriors[columns[e]] - values[e];
    }
}

/* Returns the iteration that found a codeword, or 0. */
static int decode_plainly(const ldpc_engine *e, const int8_t *soft, uint8_t *word)
{
    static int posteriors[MOST_BITS], messages[ROWS * MOST_BITS];
    const index_lists *rows = &e->h->rows;
    memset(messages, 0, lists_total(rows) * sizeof *messages);
    for (size_t i = 0; i < e->core_bits; i++)
        posteriors[i] = soft[i];
    for (int iteration = 1; iteration <= ITERATIONS; iteration++) {
        for (size_t i = 0; i < rows->count; i++) {
            const size_t row =
                qc_decoder_layer_row(e->qc_decoder, i / e->h->z) * e->h->z + i % e->h->z;
            update_check(list_items(rows, row), list_size(rows, row), posteriors,
                         messages + rows->start[row]);
        }
        bool decided = true;
        for (size_t i = 0; i < e->core_bits; i++) {
            word[i] = posteriors[i] > 0;
            decided &= posteriors[i] != 0;
        }
        if (decided && matrix_accepts(e->h, word))
            return iteration;
    }
    return 0;
}

typedef struct {
    ldpc_engine *engine;
    int8_t *soft[FRAMES];
    uint8_t *word, *expected;
    size_t delivered, found;
} trial;

static const int8_t *fetch(void *user, size_t frame, size_t lane)
{
    (void)lane;
    return ((trial *)user)->soft[frame];
}

static void check(void *user, size_t frame, size_t lane, ldpc_outcome outcome)
{
    trial *t = user;
    const int found = decode_plainly(t->engine, t->soft[frame], t->expected);
    (void)lane;
    assert_int_equal(outcome.verdict == PHYFEC_OK ? outcome.iterations : 0, found);
    assert_memory_equal(t->word, t->expected, t->engine->core_bits);
    t->delivered++;
    t->found += found > 0;
}

/* Rows from full to thin; some columns meet one of them, or none. */
static void try_shape(phyfec_isa isa, size_t z, size_t columns, size_t *batches, size_t *found)
{
    int16_t shifts[ROWS * MOST_COLUMNS];
    uint64_t seed = z * columns;
    for (size_t i = 0; i < ROWS * columns; i++)
        shifts[i] = (int16_t)(random_below(&seed, ROWS + 1) > i / columns
                                  ? (int)random_below(&seed, (uint32_t)z)
                                  : -1);
    arena *a = arena_create(NULL, isa, NULL);
    const qc_matrix qc = {ROWS, columns, z, shifts};
    const size_t n = z * columns;
    trial t = {.engine = engine_create(a, matrix_from_qc(a, &qc)),
               .word = ARENA_NEW(a, uint8_t, n),
               .expected = ARENA_NEW(a, uint8_t, n)};
    for (size_t frame = 0; frame < FRAMES; frame++) {
        t.soft[frame] = ARENA_NEW(a, int8_t, n);
        for (size_t i = 0, spread = 40 + frame % 40; i < n; i++)
            t.soft[frame][i] = (int8_t)((int)random_below(&seed, (uint32_t)spread) - 63);
    }
    for (size_t frame = 20; frame < 30; frame++)
        check(&t, frame, 0, engine_decode(t.engine, t.soft[frame], ITERATIONS, t.word));
    ldpc_batch *batch = z < 60 ? ldpc_batch_create(a, t.engine) : NULL;
    if (batch &&
        ldpc_batch_decode(batch, &(ldpc_frames){fetch, check, &t, t.word}, FRAMES, ITERATIONS)) {
        assert_int_equal(t.delivered, 10 + FRAMES);
        ++*batches;
    }
    *found += t.found;
    arena_destroy(a);
}

static void every_kernel_keeps_the_rule(void **state)
{
    static const size_t sizes[] = {8, 17, 31, 32, 33, 47, 63, 64, 65, 128, 150};
    (void)state;
    for (phyfec_isa isa = 0; isa < PHYFEC_ISA_COUNT; isa++) {
        size_t batches = 0, found = 0;
        if (!phyfec_isa_available(isa))
            continue;
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            for (size_t columns = 7 + i % 6; columns <= MOST_COLUMNS; columns += 9)
                try_shape(isa, sizes[i], columns, &batches, &found);
        assert_true(batches >= 8 && found >= 500);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_kernel_keeps_the_rule)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
