/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Codes' bits, verdicts and figures, in a batch and frame by frame, on noisy, short, odd and
 * extreme inputs. Buffers have their exact size, so a sanitizer sees any overrun. */
#include "harness.h"
#include "support/channel.h"

#include <float.h>
#include <math.h>
#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NOISY, NEAR_THRESHOLD, CLEAN, HARD, ERASED, SPARSE, OUTLIERS, EXTREME, SILENT, KINDS };

typedef struct {
    size_t frames, k, n;
    uint8_t *payload, *coded;
    float *floats;
    int8_t *int8s;
} trial;

typedef struct {
    uint8_t *payload;
    phyfec_result *results;
} outcome;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

static float distort(uint64_t *seed, int kind, float value)
{
    static const float extremes[] = {NAN, INFINITY, FLT_MAX, FLT_MIN, 1e-44f, 0, 1, -1};
    const uint32_t draw = random_below(seed, 64);
    switch (kind) {
    case HARD:
        return copysignf(INFINITY, value);
    case ERASED:
        return draw < 16 ? NAN : value;
    case SPARSE:
        return draw < 56 ? 0 : value;
    case OUTLIERS:
        return draw == 0 ? value * 1e30f : value;
    case EXTREME:
        return copysignf(1, value) * extremes[draw % 8];
    case SILENT:
        return 0;
    default:
        return value;
    }
}

static void fill_soft(const trial *t, uint64_t *seed)
{
    const double rate_db = 10 * log10((double)t->k / (double)t->n);
    for (size_t frame = 0; frame < t->frames; frame++) {
        const int kind = (int)(frame % KINDS);
        const double ebn0_db = kind == NOISY            ? -1
                               : kind == NEAR_THRESHOLD ? 2
                               : kind == CLEAN          ? 40
                                                        : 5;
        float *soft = t->floats + frame * t->n;
        channel_awgn(seed, t->coded + frame * t->n, t->n, ebn0_db + rate_db, soft);
        for (size_t i = 0; i < t->n; i++) {
            soft[i] = distort(seed, kind, soft[i]);
            const float scaled = isnan(soft[i]) ? 0 : soft[i] * (kind == OUTLIERS ? 3.0f : 30.0f);
            t->int8s[frame * t->n + i] = (int8_t)fmaxf(-128, fminf(127, scaled));
        }
    }
}

static outcome decode(phyfec_code *code, const trial *t, phyfec_soft soft, size_t batch)
{
    const outcome o = {allocate(t->frames, t->k), allocate(t->frames, sizeof(phyfec_result))};
    phyfec_code_reset(code, 0);
    for (size_t i = 0; i < t->frames; i += batch)
        phyfec_code_decode(code, phyfec_soft_skip(soft, i * t->n), batch, o.payload + i * t->k,
                           o.results + i);
    return o;
}

static void release(outcome o)
{
    free(o.payload);
    free(o.results);
}

/* The first frame on which the two differ, or t->frames. */
static size_t first_difference(const trial *t, outcome a, outcome b)
{
    for (size_t i = 0; i < t->frames; i++) {
        const phyfec_result *x = &a.results[i], *y = &b.results[i];
        bool same = x->verdict == y->verdict &&
                    !memcmp(x->segment_verdict, y->segment_verdict, sizeof x->segment_verdict) &&
                    !memcmp(a.payload + i * t->k, b.payload + i * t->k, t->k);
        for (phyfec_figure f = 0; f < PHYFEC_FIGURE_COUNT; f++)
            same = same && phyfec_result_figure(x, f) == phyfec_result_figure(y, f);
        if (!same)
            return i;
    }
    return t->frames;
}

static bool decodes_alike(phyfec_code *portable, phyfec_code *code, const trial *t,
                          phyfec_soft soft)
{
    bool alike = true;
    const outcome expected = decode(portable, t, soft, t->frames);
    for (int single = 0; single < 2; single++) {
        const outcome got = decode(code, t, soft, single ? 1 : t->frames);
        const size_t frame = first_difference(t, expected, got);
        if (frame < t->frames) {
            printf("  frame %zu of %s input differs %s\n", frame,
                   soft.type == PHYFEC_SOFT_INT8 ? "int8" : "float",
                   single ? "alone" : "in a batch");
            alike = false;
        }
        release(got);
    }
    release(expected);
    return alike;
}

static bool behaves_alike(phyfec_code *portable, phyfec_code *code)
{
    const phyfec_code_info *info = phyfec_code_describe(portable);
    trial t = {.k = info->payload_bits, .n = info->coded_bits};
    /* Short codes fill a vector of frames, and LDPC codes refill it. */
    const size_t rounds =
        (strstr(info->family->name, "ldpc") ? 8 : 5) * (info->isa == PHYFEC_ISA_GENERIC ? 1 : 2);
    t.frames = KINDS * (t.n <= 2700 ? rounds : 1);
    t.payload = allocate(t.frames, t.k);
    t.coded = allocate(t.frames, t.n);
    t.floats = allocate(t.frames * t.n, sizeof(float));
    t.int8s = allocate(t.frames, t.n);
    uint8_t *coded = allocate(t.frames, t.n);
    uint64_t seed = t.n;
    channel_random_bits(&seed, t.frames * t.k, t.payload);
    phyfec_code_encode(portable, t.payload, t.frames, t.coded, NULL);
    phyfec_code_encode(code, t.payload, t.frames, coded, NULL);
    fill_soft(&t, &seed);
    const bool alike = !memcmp(coded, t.coded, t.frames * t.n) &&
                       decodes_alike(portable, code, &t, phyfec_soft_float32(t.floats)) &&
                       decodes_alike(portable, code, &t, phyfec_soft_int8(t.int8s));
    free(t.payload);
    free(t.coded);
    free(t.floats);
    free(t.int8s);
    free(coded);
    return alike;
}

bool code_alike(const char *description, phyfec_isa known, phyfec_isa isa)
{
    phyfec_error error;
    phyfec_code *portable = phyfec_code_create_on(description, known, &error);
    phyfec_code *code = portable ? phyfec_code_create_on(description, isa, &error) : NULL;
    const bool alike = code && behaves_alike(portable, code);
    if (!alike)
        printf("FAILED on %s: %s %s\n", phyfec_isa_name(isa), description, error.message);
    phyfec_code_destroy(portable);
    phyfec_code_destroy(code);
    return alike;
}
