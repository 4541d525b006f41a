/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Times this build beside another libphyfec.so, or beside itself on AVX2, in turns in one process
 * and on the same values:
 *
 *     bench_against LIBRARY|avx2 DESCRIPTION ESN0_DB [DESCRIPTION ESN0_DB...]
 *
 * A speed is that of the best turn, and a ratio the median over the turns. */
#include "base/sizes.h"
#include "support/channel.h"

#include <dlfcn.h>
#include <math.h>
#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VALUES (1 << 20)
#define TURNS 61
#define SIGNALS 4 /* in rotation, so that no branch predictor learns one */

typedef struct {
    phyfec_code *(*create)(const char *, phyfec_error *);
    phyfec_status (*encode)(phyfec_code *, const uint8_t *, size_t, uint8_t *, phyfec_error *);
    void (*decode)(phyfec_code *, phyfec_soft, size_t, uint8_t *, phyfec_result *);
    phyfec_code *code; /* NULL if it has no such family */
} library;

typedef struct {
    size_t frames, k, n;
    uint8_t *payload, *coded, *decoded;
    int8_t *soft;
    float *floats;
    phyfec_result *results;
} workload;

typedef enum { BATCH, FLOATS, SINGLE, ENCODE, TASKS } task;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

/* With room for four standard deviations, as `phyfec bench` has it. */
static workload transmit(phyfec_code *code, double esn0_db)
{
    const phyfec_code_info *info = phyfec_code_describe(code);
    const size_t k = info->payload_bits, n = info->coded_bits,
                 frames = round_up(VALUES / n + 1, 32);
    const size_t all = SIGNALS * frames;
    const workload w = {frames,
                        k,
                        n,
                        allocate(all, k),
                        allocate(all, n),
                        allocate(frames, k),
                        allocate(all, n),
                        allocate(all * n, sizeof(float)),
                        allocate(frames, sizeof(phyfec_result))};
    uint64_t seed = 1;
    channel_random_bits(&seed, all * k, w.payload);
    phyfec_code_encode(code, w.payload, all, w.coded, NULL);
    channel_awgn(&seed, w.coded, all * n, esn0_db, w.floats);
    channel_to_int8(w.floats, all * n, (float)(127 / (1 + 4 * sqrt(0.5 * pow(10, -esn0_db / 10)))),
                    w.soft);
    return w;
}

static double seconds(const library *l, const workload *w, task what, size_t signal)
{
    const size_t step = what == SINGLE ? 1 : w->frames, first = signal * w->frames;
    const phyfec_soft soft =
        what == FLOATS ? phyfec_soft_float32(w->floats) : phyfec_soft_int8(w->soft);
    const double start = cpu_seconds();
    if (what == ENCODE)
        l->encode(l->code, w->payload + first * w->k, w->frames, w->coded, NULL);
    for (size_t i = 0; what != ENCODE && i < w->frames; i += step)
        l->decode(l->code, phyfec_soft_skip(soft, (first + i) * w->n), step, w->decoded + i * w->k,
                  w->results + i);
    return cpu_seconds() - start;
}

static size_t block_errors(const library *l, const workload *w)
{
    size_t errors = 0;
    for (size_t signal = 0; signal < SIGNALS; signal++) {
        seconds(l, w, BATCH, signal);
        for (size_t i = 0; i < w->frames; i++)
            errors += !phyfec_verdict_accepted(w->results[i].verdict) ||
                      memcmp(w->decoded + i * w->k, w->payload + (signal * w->frames + i) * w->k,
                             w->k) != 0;
    }
    return errors;
}

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void compare(const library *ours, const library *theirs, const workload *w)
{
    static const char *const names[TASKS] = {"batch", "from float32", "one frame a call",
                                             "encoding"};
    for (task what = 0; what < TASKS; what++) {
        double ratios[TURNS], best = INFINITY;
        for (size_t turn = 0; turn < TURNS; turn++) {
            const double own = seconds(ours, w, what, turn % SIGNALS);
            ratios[turn] =
                theirs->code ? seconds(theirs, w, what, (turn + 2) % SIGNALS) / own : NAN;
            best = fmin(best, own);
        }
        qsort(ratios, TURNS, sizeof *ratios, rising);
        printf("  %-18s%7.0f Mbit/s %8.3f us %6.2f times\n", names[what],
               (double)(w->frames * w->k) / best / 1e6, 1e6 * best / (double)w->frames,
               ratios[TURNS / 2]);
    }
    printf("  block errors %zu of %zu", block_errors(ours, w), SIGNALS * w->frames);
    if (theirs->code)
        printf(", against %zu", block_errors(theirs, w));
    puts("");
}

static phyfec_code *create_on_avx2(const char *description, phyfec_error *error)
{
    return phyfec_code_create_on(description, PHYFEC_ISA_AVX2, error);
}

static bool open_library(const char *path, library *l)
{
    void *other = dlopen(path, RTLD_NOW);
    if (!other)
        return false;
    *(void **)&l->create = dlsym(other, "phyfec_code_create");
    *(void **)&l->encode = dlsym(other, "phyfec_code_encode");
    *(void **)&l->decode = dlsym(other, "phyfec_code_decode");
    return true;
}

int main(int argc, char **argv)
{
    library ours = {phyfec_code_create, phyfec_code_encode, phyfec_code_decode, NULL},
            theirs = {create_on_avx2, phyfec_code_encode, phyfec_code_decode, NULL};
    if (argc < 4 || (strcmp(argv[1], "avx2") != 0 && !open_library(argv[1], &theirs))) {
        fprintf(stderr, "%s\n",
                argc > 3 ? dlerror() : "usage: bench_against LIBRARY|avx2 DESCRIPTION ESN0_DB...");
        return 2;
    }
    for (int i = 2; i + 1 < argc; i += 2) {
        phyfec_error error;
        ours.code = ours.create(argv[i], &error);
        if (!ours.code) {
            fprintf(stderr, "%s\n", error.message);
            return 2;
        }
        theirs.code = theirs.create(argv[i], NULL);
        printf("%s at %s dB, on %s\n", argv[i], argv[i + 1],
               phyfec_isa_name(phyfec_code_describe(ours.code)->isa));
        const workload w = transmit(ours.code, strtod(argv[i + 1], NULL));
        compare(&ours, &theirs, &w);
        free(w.payload), free(w.coded), free(w.decoded), free(w.soft), free(w.floats);
        free(w.results);
    }
    return 0;
}
