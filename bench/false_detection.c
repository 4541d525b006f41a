/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The figures of docs/false-detection.md: bench_false_detection [FRAMES [SEED]].
 *
 * The first part runs each protection on the n=648 rate 1/2 code, with random payloads. The second
 * looks at the unprotected decoder's false detections with the true LLRs in hand, to show what any
 * test without extra bits could catch, and what a test of the fit alone does. */
#include "base/arena.h"
#include "base/sizes.h"
#include "sim/noise.h"
#include "support/channel.h"

#include <math.h>
#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CODE "wifi-ldpc:n=648,rate=1/2"
#define ESN0_DB (-1.01)
#define N 648
#define BATCH 50
#define FIT_FRAMES 400000 /* good frames whose fit is taken */
#define FIT_SHARE 10000   /* of which one in so many may be rejected */
#define MAX_WRONG 100000

static const char *const protections[] = {"",
                                          ",margin=on",
                                          ",margin=8",
                                          ",guard=known",
                                          ",payload=310",
                                          ",guard=shorten",
                                          ",guard=block-id",
                                          ",guard=crc"};

typedef struct {
    phyfec_code *code;
    size_t errors, undetected, good_rejected;
    double seconds;
} receiver;

typedef struct {
    const noise_kernels *noise;
    uint8_t *payload, *coded, *decoded, *recoded;
    float *unit_noise, *soft;
    phyfec_result results[BATCH];
    size_t good, wrong;
    float *good_fits, *wrong_fits, *wrong_margins;
} bench;

static float llr_gain(void) { return 4 * powf(10, (float)ESN0_DB / 10); }

/* How far the weight of the values that disagree with the word exceeds what their sizes lead one
 * to expect, in standard deviations. */
static float misfit(const float *soft, const uint8_t *word)
{
    float excess = 0, variance = 0;
    for (size_t i = 0; i < N; i++) {
        const float size = llr_gain() * fabsf(soft[i]), chance = 1 / (1 + expf(size));
        excess += size * ((float)((soft[i] > 0) != word[i]) - chance);
        variance += size * size * chance * (1 - chance);
    }
    return excess / sqrtf(variance);
}

static void examine(bench *b, phyfec_code *code, size_t frame, bool wrong)
{
    const float *soft = b->soft + frame * N;
    const uint8_t *sent = b->coded + frame * N;
    if (!wrong && b->good < FIT_FRAMES)
        b->good_fits[b->good++] = misfit(soft, sent);
    if (!wrong || b->wrong == MAX_WRONG)
        return;
    phyfec_code_encode(code, b->decoded + frame * N / 2, 1, b->recoded, NULL);
    for (size_t i = 0; i < N; i++)
        b->wrong_margins[b->wrong] += llr_gain() * soft[i] * (float)(b->recoded[i] - sent[i]);
    b->wrong_fits[b->wrong++] = misfit(soft, b->recoded);
}

static void run_batch(bench *b, receiver *r, bool unprotected)
{
    const phyfec_code_info *info = phyfec_code_describe(r->code);
    const size_t k = info->payload_bits, values = BATCH * info->coded_bits;
    phyfec_code_encode(r->code, b->payload, BATCH, b->coded, NULL);
    memcpy(b->soft, b->unit_noise, values * sizeof *b->soft);
    b->noise->add_bpsk(b->coded, NULL, values, 1, sqrtf(2 / llr_gain()), b->soft);
    r->seconds -= cpu_seconds();
    phyfec_code_decode(r->code, phyfec_soft_float32(b->soft), BATCH, b->decoded, b->results);
    r->seconds += cpu_seconds();
    for (size_t i = 0; i < BATCH; i++) {
        const phyfec_verdict verdict = b->results[i].verdict;
        const bool wrong = memcmp(b->payload + i * k, b->decoded + i * k, k) != 0;
        r->errors += wrong || verdict != PHYFEC_OK;
        r->undetected += wrong && verdict == PHYFEC_OK;
        r->good_rejected += !wrong && verdict == PHYFEC_AMBIGUOUS;
        if (unprotected && verdict == PHYFEC_OK)
            examine(b, r->code, i, wrong);
    }
}

static int descending(const void *a, const void *b)
{
    return (*(const float *)a < *(const float *)b) - (*(const float *)a > *(const float *)b);
}

static size_t count_above(const float *values, size_t count, float bound)
{
    size_t above = 0;
    for (size_t i = 0; i < count; i++)
        above += values[i] > bound;
    return above;
}

static void report(bench *b, const receiver *receivers, size_t frames)
{
    printf("%-16s %7s %12s %10s %13s %8s\n", "", "payload", "block errors", "undetected",
           "good rejected", "time");
    for (size_t i = 0; i < COUNT_OF(protections); i++) {
        const receiver *r = &receivers[i];
        printf("%-16s %7zu %12.2e %10zu %13.1e %7.2fx\n", i ? protections[i] + 1 : "parity alone",
               phyfec_code_describe(r->code)->payload_bits, (double)r->errors / (double)frames,
               r->undetected, (double)r->good_rejected / (double)frames,
               r->seconds / receivers[0].seconds);
    }
    qsort(b->good_fits, b->good, sizeof *b->good_fits, descending);
    printf(
        "\nOf %zu false detections, %zu are likelier than the word sent, and %zu by an LLR of more "
        "than 3.\nA fit test that rejects 1 good frame in %d catches %zu.\n",
        b->wrong, count_above(b->wrong_margins, b->wrong, 0),
        count_above(b->wrong_margins, b->wrong, 3), FIT_SHARE,
        count_above(b->wrong_fits, b->wrong, b->good_fits[b->good / FIT_SHARE]));
}

int main(int argc, char **argv)
{
    const size_t frames = round_up(argc > 1 ? (size_t)strtod(argv[1], NULL) : 20000000, BATCH);
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    if (!a)
        return 1;
    bench b = {.noise = KERNEL_PICK(noise_ops, arena_isa(a)),
               .payload = ARENA_NEW(a, uint8_t, BATCH * N),
               .coded = ARENA_NEW(a, uint8_t, BATCH * N),
               .decoded = ARENA_NEW(a, uint8_t, BATCH * N),
               .recoded = ARENA_NEW(a, uint8_t, N),
               .unit_noise = ARENA_NEW(a, float, BATCH *N),
               .soft = ARENA_NEW(a, float, BATCH *N),
               .good_fits = ARENA_NEW(a, float, FIT_FRAMES),
               .wrong_fits = ARENA_NEW(a, float, MAX_WRONG),
               .wrong_margins = ARENA_NEW(a, float, MAX_WRONG)};
    receiver receivers[COUNT_OF(protections)] = {{0}};
    for (size_t i = 0; i < COUNT_OF(protections); i++) {
        char description[128];
        snprintf(description, sizeof description, CODE "%s", protections[i]);
        receivers[i].code = phyfec_code_create(description, NULL);
        if (!receivers[i].code || !arena_ok(a))
            return 1;
    }
    noise_source source;
    noise_seed(&source, argc > 2 ? strtoull(argv[2], NULL, 0) : 1, 0);
    for (size_t done = 0; done < frames; done += BATCH) {
        b.noise->bits(&source, BATCH * N / 2, b.payload);
        b.noise->gaussian(&source, BATCH * N, b.unit_noise);
        for (size_t i = 0; i < COUNT_OF(protections); i++)
            run_batch(&b, &receivers[i], i == 0);
    }
    printf("%s, BPSK at Es/N0 = %g dB, %zu frames\n", CODE, ESN0_DB, frames);
    report(&b, receivers, frames);
    for (size_t i = 0; i < COUNT_OF(protections); i++)
        phyfec_code_destroy(receivers[i].code);
    arena_destroy(a);
    return 0;
}
