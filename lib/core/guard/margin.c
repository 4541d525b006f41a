/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame with a close rival is slow to decode, the more so the heavier the word between them. So
 * the effort follows the iterations: a quick frame meets only the lightest words, and a slow one
 * meets them all and is then decoded again, nudged away from its first answer. */
#include "guard/margin.h"

#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_DISAGREEMENTS 8 /* that tell anything about the scale */
#define QUICK_ITERATIONS 4    /* each further one doubles the words tried */
#define QUICK_WORDS 512       /* counting every turn */
#define HEAVY_COLUMN 7        /* ones; light words seldom pass through such a column */
#define STEADYING 12          /* the decoders count about 6 to an LLR */

/* A second decoding. The bits that the decoder got to late are likely to be the rival's. */
typedef struct {
    int slow_thirds;     /* for frames that took this much of slow_iterations */
    int early_sixths;    /* a bit is late if it was otherwise after this much of the iterations */
    int on_late, on_all; /* nudges */
    int iterations;
} challenge;

/* Chosen for the most false detections caught an iteration, on Wi-Fi's n=648 rate 1/2. */
static const challenge challenges[] = {
    {3, 2, 3, 0, 24}, {4, 4, 8, 0, 24}, {5, 0, 3, 0, 24}, {5, 0, 0, 1, 32}};

struct margin_test {
    const margin_kernels *kernels;
    ldpc_engine *engine;
    size_t n, z, word_count, quick_words;
    int slow_iterations;
    float threshold;
    uint32_t *words;
    int8_t *agreement, *doubled, *nudged;
    uint8_t *rival;

    /* Of the frame in hand. */
    size_t words_tried;
    int iterations, least;
    float scale;
};

/* Positions become offsets into the doubled blocks. */
static void take_words(arena *a, margin_test *m, const guard_design *design)
{
    size_t size = 0, lightest = 0;
    for (size_t i = 0; i < design->word_count; size += 1 + design->words[size], i++)
        lightest += design->words[size] == design->words[0];
    m->z = design->z;
    m->word_count = design->word_count;
    m->quick_words = size_max(lightest, QUICK_WORDS / size_min(m->z, 32));
    m->words = ARENA_NEW(a, uint32_t, size);
    for (size_t at = 0, next = 0; m->words && at < size; at++) {
        const size_t value = design->words[at];
        m->words[at] = (uint32_t)(at == next || m->z == 1 ? value : 2 * value - value % m->z);
        next += at == next ? 1 + value : 0;
    }
}

margin_test *margin_create(arena *a, ldpc_engine *engine, const guard_design *design,
                           float threshold)
{
    const size_t n = engine->h->columns.count;
    margin_test *m = ARENA_NEW(a, margin_test, 1);
    if (!m)
        return NULL;
    *m = (margin_test){.kernels = KERNEL_PICK(margin_ops, arena_isa(a)),
                       .engine = engine,
                       .n = n,
                       .z = 1,
                       .slow_iterations = ilogb((double)n), /* longer codes need more anyway */
                       .threshold = threshold,
                       .agreement = ARENA_NEW(a, int8_t, n),
                       .doubled = ARENA_NEW(a, int8_t, 2 * n),
                       .nudged = ARENA_NEW(a, int8_t, n),
                       .rival = ARENA_NEW(a, uint8_t, n)};
    if (design)
        take_words(a, m, design);
    return arena_ok(a) ? m : NULL;
}

float margin_gaussian_scale(margin_moments moments, int64_t count)
{
    if (count <= 0)
        return 1; /* every value is certain */
    const float mean = (float)moments.sum / (float)count;
    const float variance = (float)moments.squares / (float)count - mean * mean;
    return 2 * fmaxf(mean, 0) / fmaxf(variance, 1.0f / 12);
}

/* Fading and QAM add a variance that is not noise, which makes the estimate above too low. This
 * one holds on any channel: it is the scale at which the values predict their own disagreements
 * with the word. It is slower and rougher, so it runs only before a frame is rejected, and counts
 * only where it clearly differs. */
static float fitted_scale(const margin_test *m, float least)
{
    uint32_t members[MARGIN_LIMIT + 1] = {0}, disagreements = 0;
    float observed = 0;
    for (size_t i = 0; i < m->n; i++) {
        const int value = m->agreement[i], size = value < 0 ? -value : value;
        members[size]++;
        disagreements += value < 0;
        observed += value < 0 ? (float)size : 0;
    }
    if (disagreements < LEAST_DISAGREEMENTS)
        return least;
    float low = 0, high = expf(-least); /* the odds of a wrong sign, for one step */
    for (int round = 0; round < 12; round++) {
        const float step = (low + high) / 2;
        float expected = 0, odds = step;
        for (int size = 1; size < MARGIN_LIMIT && odds > 1e-9f; size++, odds *= step)
            expected += (float)(members[size] * (uint32_t)size) * odds / (1 + odds);
        *(expected > observed ? &high : &low) = step;
    }
    return -logf(high) > 1.15f * least ? -logf(high) : least;
}

bool margin_start(margin_test *m, const int8_t *soft, size_t known, const uint8_t *word,
                  int iterations)
{
    const margin_moments moments = m->kernels->agree(soft, word, m->n, m->agreement);
    size_t words = m->quick_words;
    for (int i = QUICK_ITERATIONS; i < iterations && words < m->word_count; i++)
        words *= 2;
    m->words_tried = size_min(words, m->word_count);
    if (m->z > 1)
        m->kernels->double_blocks(m->agreement, m->n, m->z, m->doubled);
    m->least =
        m->kernels->least_sum(m->z > 1 ? m->doubled : m->agreement, m->z, m->words, m->words_tried);
    m->scale = margin_gaussian_scale(moments, (int64_t)known - moments.certain);
    m->iterations = iterations;
    return iterations >= m->slow_iterations;
}

/* Leans the bits that `m->rival` has otherwise away from the word, and steadies heavy columns. */
static void nudge(margin_test *m, const int8_t *values, const uint8_t *word, const challenge *c)
{
    const size_t n = m->n, core = m->engine->core_bits;
    const uint32_t *start = m->engine->h->columns.start;
    const uint8_t *early = m->rival;
    const int on_late = c->on_late, on_all = c->on_all;
    int8_t *restrict nudged = m->nudged;
    for (size_t i = 0; i < n; i++) {
        const int change = start[i + 1] - start[i] >= HEAVY_COLUMN
                               ? STEADYING
                               : -on_all - (i < core && early[i] != word[i]) * on_late;
        const bool certain = abs(values[i]) > INT8_MAX - STEADYING;
        nudged[i] = (int8_t)(values[i] + (certain ? 0 : word[i] ? change : -change));
    }
}

static void decode_again(margin_test *m, const int8_t *values, const uint8_t *word,
                         const challenge *c)
{
    const size_t n = m->n;
    const int early = m->iterations * c->early_sixths / 6;
    if (c->on_late)
        engine_decode(m->engine, values, early > 2 ? early : 2, m->rival);
    nudge(m, values, word, c);
    if (engine_decode(m->engine, m->nudged, c->iterations, m->rival).verdict != PHYFEC_OK ||
        memcmp(m->rival, word, m->engine->core_bits) == 0)
        return;
    engine_complete(m->engine, m->rival);
    int sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += m->rival[i] == word[i] ? 0 : m->agreement[i];
    m->least = sum < m->least ? sum : m->least;
}

void margin_challenge(margin_test *m, const int8_t *values, const uint8_t *word)
{
    for (const challenge *c = challenges; c < challenges + COUNT_OF(challenges); c++)
        if (3 * m->iterations >= c->slow_thirds * m->slow_iterations)
            decode_again(m, values, word, c);
}

/* Without saturation, and slow. Only a threshold far above the usual one calls for it. */
static float exact_least_sum(const margin_test *m)
{
    const int8_t *values = m->z > 1 ? m->doubled : m->agreement;
    const uint32_t *word = m->words;
    float least = INFINITY;
    for (size_t i = 0; i < m->words_tried; i++, word += 1 + *word)
        for (size_t turn = 0; turn < m->z; turn++) {
            int sum = 0;
            for (size_t j = 1; j <= *word; j++)
                sum += values[word[j] + turn];
            least = fminf(least, (float)sum);
        }
    return least;
}

void margin_judge(const margin_test *m, phyfec_result *result)
{
    float least = (float)m->least, scale = m->scale;
    if (least * scale <= m->threshold)
        scale = fitted_scale(m, scale);
    if (least * scale <= m->threshold && m->least == INT8_MAX)
        least = exact_least_sum(m);
    result->margin = isinf(least) ? least : least * scale;
    if (result->margin <= m->threshold)
        result->verdict = PHYFEC_AMBIGUOUS;
}
