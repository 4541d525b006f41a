/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Inverting the signal breaks every check with an odd number of received bits, and no other. A few
 * of those, read before decoding, show most frames to be upright. The rest are decoded both ways.
 */
#include "guard/sync.h"

#include "base/sizes.h"

#include <stdlib.h>
#include <string.h>

#define LANES 32
#define MOST_PROBES 16
#define LEAST_SAFE_Z 8 /* from which 5G's many odd checks stop an inverted frame by themselves */
#define ODDS 9         /* the LLR by which the opposite sign must win */

/* The squares of the standard deviations by which the votes must lean. */
#define UPRIGHT_SQUARED 2
#define INVERTED_SQUARED 25

struct inversion_test {
    const sync_kernels *kernels;
    const margin_kernels *sums;
    ldpc_engine *engine;
    const int8_t *blank;
    bool by_blocks; /* the checks do not vote */
    bool harmless;  /* an inverted frame finds no codeword, so a doubt needs no second decoding */
    size_t probe_count, row_count;
    sign_probe probes[MOST_PROBES];     /* for a quasi-cyclic decoder */
    uint16_t rows[MOST_PROBES * LANES]; /* for the other */
    int8_t *inverted, *agreement;
    uint8_t *rival;
};

static bool can_vote(const inversion_test *t, size_t row)
{
    const ldpc_matrix *h = t->engine->h;
    bool odd = false;
    for (size_t i = 0; i < list_size(&h->rows, row); i++) {
        const size_t column = list_items(&h->rows, row)[i];
        if (h->punctured[column])
            return false;
        odd ^= !t->blank[column];
    }
    return odd;
}

static void add_probe(arena *a, inversion_test *t, size_t first)
{
    const ldpc_matrix *h = t->engine->h;
    sign_probe p = {.degree = list_size(&h->rows, first)};
    for (size_t lane = 0; lane < size_min(LANES, h->z - first % h->z); lane++)
        p.lanes |= (uint32_t)can_vote(t, first + lane) << lane;
    if (!p.lanes)
        return;
    p.offsets = ARENA_NEW(a, uint32_t, p.degree);
    p.wrapped = ARENA_NEW(a, int8_t, p.degree * LANES);
    for (size_t e = 0; p.offsets && p.wrapped && e < p.degree; e++) {
        p.offsets[e] = list_items(&h->rows, first)[e];
        for (size_t lane = h->z - p.offsets[e] % h->z; lane < LANES; lane++)
            p.wrapped[e * LANES + lane] = -1;
    }
    t->probes[t->probe_count++] = p;
}

/* The lightest checks first, as they say most. */
static void choose_voters(arena *a, inversion_test *t)
{
    const ldpc_matrix *h = t->engine->h;
    for (size_t degree = 1, next = 1; next != SIZE_MAX; degree = next) {
        next = SIZE_MAX;
        for (size_t row = 0; row < h->rows.count; row++) {
            const size_t size = list_size(&h->rows, row);
            next = size > degree ? size_min(next, size) : next;
            if (size != degree)
                continue;
            if (t->engine->qc_decoder && row % h->z % LANES == 0 && t->probe_count < MOST_PROBES)
                add_probe(a, t, row);
            if (!t->engine->qc_decoder && t->row_count < COUNT_OF(t->rows) && can_vote(t, row))
                t->rows[t->row_count++] = (uint16_t)row;
        }
    }
}

static void invert_zero_word(inversion_test *t)
{
    const ldpc_matrix *h = t->engine->h;
    for (size_t i = 0; i < h->columns.count; i++)
        t->inverted[i] = h->punctured[i] ? 0
                         : t->blank[i]   ? LDPC_KNOWN_ZERO
                                         : SOFT_SURE * LDPC_UNIT;
}

/* Punctured bits leave few checks to vote. There the test is made only if the inverted zero word
 * shows a risk. */
static bool decodes_to_a_neighbour(inversion_test *t)
{
    const size_t n = t->engine->h->columns.count;
    invert_zero_word(t);
    if (engine_decode(t->engine, t->inverted, 20, t->rival).verdict != PHYFEC_OK)
        return false;
    engine_complete(t->engine, t->rival);
    for (size_t i = 0; i < n; i++)
        if (t->inverted[i] > 0 && !t->rival[i])
            return true;
    return false;
}

/* A nearly regular matrix has too few odd checks for a clear vote. An inverted frame could only be
 * mended around those, so the inverted zero word is tried with their bits as weak as noise can make
 * them. */
static bool cannot_be_mended(inversion_test *t)
{
    const ldpc_matrix *h = t->engine->h;
    const size_t n = h->columns.count;
    size_t weakened = 0;
    invert_zero_word(t);
    for (size_t r = 0; r < t->row_count; r++)
        for (size_t i = 0; i < list_size(&h->rows, t->rows[r]); i++, weakened++) {
            const size_t column = list_items(&h->rows, t->rows[r])[i];
            t->inverted[column] = t->blank[column] ? LDPC_KNOWN_ZERO : 1;
        }
    return t->row_count < COUNT_OF(t->rows) && 16 * weakened <= n &&
           engine_decode(t->engine, t->inverted, 20, t->rival).verdict == PHYFEC_PARITY_FAILED;
}

inversion_test *inversion_create(arena *a, ldpc_engine *engine, const int8_t *blank)
{
    const size_t n = engine->h->columns.count;
    if (engine->h->leaves && engine->h->z >= LEAST_SAFE_Z)
        return NULL;
    inversion_test *t = ARENA_NEW(a, inversion_test, 1);
    if (!t)
        return NULL;
    *t = (inversion_test){.kernels = KERNEL_PICK(sync_ops, arena_isa(a)),
                          .sums = KERNEL_PICK(margin_ops, arena_isa(a)),
                          .engine = engine,
                          .blank = blank,
                          .inverted = ARENA_NEW(a, int8_t, n),
                          .agreement = ARENA_NEW(a, int8_t, n),
                          .rival = ARENA_NEW(a, uint8_t, n)};
    const bool punctured = memchr(engine->h->punctured, 1, n);
    if (!arena_ok(a) || (punctured && !decodes_to_a_neighbour(t)))
        return NULL;
    t->by_blocks = punctured && engine->h->z > 1;
    if (!t->by_blocks)
        choose_voters(a, t);
    t->harmless = !punctured && t->row_count && cannot_be_mended(t);
    return punctured || t->probe_count || t->row_count ? t : NULL;
}

static sign_votes vote_by_rows(const inversion_test *t, const int8_t *values, size_t first)
{
    const index_lists *rows = &t->engine->h->rows;
    sign_votes votes = {0, 0};
    for (size_t r = first; r < size_min(first + LANES, t->row_count); r++) {
        const uint16_t *columns = list_items(rows, t->rows[r]);
        int signs = 0, least = INT8_MAX;
        for (size_t i = list_size(rows, t->rows[r]); i--;) {
            const int value = values[columns[i]];
            signs ^= -value;
            least = abs(value) < least ? abs(value) : least;
        }
        const int sure = least >= SIGN_LEAST_VOTER, odd = signs < 0;
        votes.holding += sure & !odd;
        votes.failing += sure & odd;
    }
    return votes;
}

sign_guess inversion_guess(const inversion_test *t, const int8_t *values)
{
    int lead = 0, total = 0;
    for (size_t i = 0; i < t->probe_count + ceil_div(t->row_count, LANES); i++) {
        const sign_votes votes = t->probe_count
                                     ? t->kernels->vote(values, t->engine->h->z, &t->probes[i])
                                     : vote_by_rows(t, values, i * LANES);
        lead += votes.holding - votes.failing;
        total += votes.holding + votes.failing;
        if (lead > 0 && lead * lead >= UPRIGHT_SQUARED * total)
            return SIGN_UPRIGHT;
        if (lead < 0 && lead * lead >= INVERTED_SQUARED * total)
            return SIGN_INVERTED;
    }
    return t->harmless ? SIGN_UPRIGHT : SIGN_IN_DOUBT;
}

ldpc_outcome inversion_decode(inversion_test *t, const int8_t *values, int iterations,
                              uint8_t *word)
{
    const int8_t *restrict blank = t->blank;
    int8_t *restrict inverted = t->inverted;
    for (size_t i = 0, n = t->engine->h->columns.count; i < n; i++)
        inverted[i] = (int8_t)(2 * blank[i] - values[i]); /* a shortened bit stays */
    return engine_decode(t->engine, inverted, iterations, word);
}

/* With the right sign a frame is the easier to decode, so it needs no more iterations. */
bool inversion_wins(inversion_test *t, const int8_t *values, int iterations, uint8_t *word)
{
    const size_t n = t->engine->h->columns.count;
    engine_complete(t->engine, word);
    /* An inverted codeword's neighbour differs from it by whole blocks. */
    if (t->by_blocks && !t->kernels->opposes_a_block(values, word, t->engine->h->z, n))
        return false;
    if (inversion_decode(t, values, iterations + 2, t->rival).verdict != PHYFEC_OK)
        return false;
    engine_complete(t->engine, t->rival);
    const int64_t ours = t->sums->agree(values, word, n, t->agreement).sum;
    const int64_t theirs = t->sums->agree(t->inverted, t->rival, n, t->agreement).sum;
    if (theirs - ours <= 2 * ODDS * LDPC_UNIT)
        return false;
    memcpy(word, t->rival, n);
    return true;
}
