/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Segmented polar codes, one frame at a time: block errors, wall time until the first segment is
 * handed out and until the call returns, and the CPU time of all threads. Run it on an idle
 * machine.
 *
 *   bench_polar_segments errors|latency [FRAMES] */
#include "base/sizes.h"
#include "support/channel.h"

#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_BITS 4096
#define ROUND 50 /* frames that a row takes before the next has its turn */

#define ONE "n=4096,payload=2016,crc=32,"
#define TWO "n=4096,payload=1008+1008,crc=16+16,"
#define FOUR "n=4096,payload=496+496+496+496,crc=16+16+16+16,"

typedef struct {
    const char *keys;
    double esn0_db;
} setting;

static const setting error_settings[] = {
    {"n=2048,payload=1008,crc=16,list=32", -1.83},
    {ONE "list=32", -1.83},
    {TWO "list=32+32", -1.83},
    {TWO "list=32+16", -1.83},
    {TWO "list=32+4", -1.83},
    {FOUR "list=8+4+4+2", -1.58},
    {FOUR "list=8+4+4+2,threads=2", -1.58},
    {FOUR "list=8+4+4+2,schedule=trees", -1.58},
    {FOUR "list=8+4+4+2,schedule=trees,threads=2", -1.58},
    {"n=4096,payload=496+496+496+496,crc=fletcher16+fletcher16+fletcher16+fletcher16,list=8+4+4+2",
     -1.58},
    {NULL, 0}};

static const setting latency_settings[] = {{ONE "list=32,full_list=1", -1.83},
                                           {TWO "list=32+32,full_list=1", -1.83},
                                           {TWO "list=32+16,full_list=1", -1.83},
                                           {TWO "list=32+16,full_list=1,threads=2", -1.83},
                                           {FOUR "list=32+32+16+8,full_list=1", -1.83},
                                           {FOUR "list=32+32+16+8,full_list=1,threads=2", -1.83},
                                           {ONE "list=32", -1.83},
                                           {TWO "list=32+16", -1.83},
                                           {TWO "list=32+16,threads=2", -1.83},
                                           {NULL, 0}};

typedef struct {
    phyfec_code *code;
    uint64_t seed;
    size_t frames, errors;
    double first_at, cpu;
    double *first, *whole;
} row;

static double seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void note_first(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                       const uint8_t *payload, size_t bits)
{
    (void)frame, (void)verdict, (void)payload, (void)bits;
    if (segment == 0)
        ((row *)user)->first_at = seconds(CLOCK_MONOTONIC);
}

static void start_row(row *r, const setting *s, size_t frames)
{
    char description[200];
    phyfec_error error = {.message = "out of memory"};
    snprintf(description, sizeof description, "polar:%s,design=-1.5", s->keys);
    *r = (row){.code = phyfec_code_create(description, &error),
               .first = calloc(frames, sizeof(double)),
               .whole = calloc(frames, sizeof(double))};
    if (!r->code || !r->first || !r->whole) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
    phyfec_code_listen(r->code, &(phyfec_segment_listener){note_first, r});
}

static void run_round(row *r, double esn0_db)
{
    static uint8_t payload[ROUND][MOST_BITS], coded[MOST_BITS], decoded[MOST_BITS];
    static float soft[ROUND][MOST_BITS];
    const phyfec_code_info *info = phyfec_code_describe(r->code);
    for (size_t i = 0; i < ROUND; i++) {
        channel_random_bits(&r->seed, info->payload_bits, payload[i]);
        phyfec_code_encode(r->code, payload[i], 1, coded, NULL);
        channel_awgn(&r->seed, coded, info->coded_bits, esn0_db, soft[i]);
    }
    r->cpu -= seconds(CLOCK_PROCESS_CPUTIME_ID);
    for (size_t i = 0; i < ROUND; i++, r->frames++) {
        phyfec_result result;
        const double start = seconds(CLOCK_MONOTONIC);
        phyfec_code_decode(r->code, phyfec_soft_float32(soft[i]), 1, decoded, &result);
        r->whole[r->frames] = seconds(CLOCK_MONOTONIC) - start;
        r->first[r->frames] = info->segments > 1 ? r->first_at - start : r->whole[r->frames];
        r->errors +=
            result.verdict != PHYFEC_OK || memcmp(decoded, payload[i], info->payload_bits) != 0;
    }
    r->cpu += seconds(CLOCK_PROCESS_CPUTIME_ID);
}

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void finish_row(row *r, const setting *s)
{
    qsort(r->first, r->frames, sizeof(double), rising);
    qsort(r->whole, r->frames, sizeof(double), rising);
    printf("%6.2f %8.2e %6zu %6.0f %6.0f %6.0f %6.0f  %s\n", s->esn0_db,
           (double)r->errors / (double)r->frames, r->errors, 1e6 * r->first[r->frames / 2],
           1e6 * r->whole[r->frames / 2], 1e6 * r->whole[r->frames * 99 / 100],
           1e6 * r->cpu / (double)r->frames, s->keys);
    phyfec_code_destroy(r->code);
    free(r->first);
    free(r->whole);
}

int main(int argc, char **argv)
{
    const bool errors = argc > 1 && !strcmp(argv[1], "errors");
    const setting *settings = errors ? error_settings : latency_settings;
    const size_t wanted = argc > 2 ? strtoul(argv[2], NULL, 10) : errors ? 40000 : 10000;
    const size_t frames = round_up(size_max(wanted, 1), ROUND);
    row rows[COUNT_OF(error_settings) + COUNT_OF(latency_settings)];
    size_t count = 0;
    for (; settings[count].keys; count++)
        start_row(&rows[count], &settings[count], frames);
    for (size_t done = 0; done < frames; done += ROUND)
        for (size_t i = 0; i < count; i++)
            run_round(&rows[i], settings[i].esn0_db);
    puts("Times in us: medians to the first segment and the whole frame, its 99th percentile, mean "
         "CPU");
    puts(" Es/N0     rate errors  first  whole    99%    CPU");
    for (size_t i = 0; i < count; i++)
        finish_row(&rows[i], &settings[i]);
    return 0;
}
