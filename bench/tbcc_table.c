/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Es/N0 at which each tail-biting decoder loses 1% of frames: LTE's code, 24 + 16 bits in 120,
 * BPSK. The argument is the number of frames a point. */
#include "base/bits.h"
#include "base/sizes.h"
#include "conv/quantise.h"
#include "conv/search.h"
#include "support/channel.h"

#include <math.h>
#include <phyfec/code.h>
#include <phyfec/crc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CODE "tbcc:payload=24,crc=16,"
#define SPAN_DB 0.1 /* either side of the expected figure */
enum { PAYLOAD = 24, STEPS = 40, CODED = 120, LIST = 16 };

static const struct {
    const char *name, *code;
    double expected_db;
    bool fixed_start;
} decoders[] = {
    {"maximum likelihood, no list", CODE "list=1", -2.67, false},
    {"surest start, list 1", CODE "search=siso", -2.62, false},
    {"start fixed at step 0, list 16", CODE "list=1", -3.05, true},
    {"surest start, list 16", CODE "search=siso,list=16", -3.36, false},
    {"the same by log-MAP", CODE "siso=log-map,list=16", -3.36, false},
    {"the same by SOVA", CODE "siso=sova,list=16", -3.30, false},
    {"four surest starts, list 16", CODE "search=siso,list=16,starts=4", -3.40, false},
    {"exact, list 16", CODE "list=16", -3.78, false},
};

/* No description asks for this decoder, so it is put together from the engine's parts. */
typedef struct {
    phyfec_isa isa;
    const conv_trellis *trellis;
    conv_surest *search;
    conv_shortlist *list;
    int8_t values[CODED + ARENA_SLACK];
    conv_step_costs costs[2 * STEPS];
} fixed_start;

static bool decode_from_step_0(fixed_start *d, const float *soft, uint8_t *bits)
{
    conv_quantise(WIDE_PICK(soft_ops, d->isa), phyfec_soft_float32(soft), CODED, d->values);
    KERNEL_PICK(viterbi_ops, d->isa)->prepare(d->trellis, d->values, d->costs);
    conv_surest_begin(d->search, d->costs, d->values, 0);
    conv_surest_force(d->search, 0);
    conv_shortlist_clear(d->list, LIST, 0);
    conv_surest_collect(d->search, d->list);
    for (size_t rank = 0; rank < d->list->count; rank++) {
        KERNEL_PICK(bits_ops, d->isa)->unpack(d->list->entries[rank].word, STEPS, bits);
        if (!phyfec_crc_of_bits(PHYFEC_CRC_16, bits, STEPS))
            return true;
    }
    return false;
}

static double error_rate(phyfec_code *code, fixed_start *instead, double esn0_db, long frames)
{
    uint64_t seed = 1;
    long errors = 0;
    for (long i = 0; i < frames; i++) {
        uint8_t payload[PAYLOAD], coded[CODED], decoded[STEPS];
        float soft[CODED];
        channel_random_bits(&seed, PAYLOAD, payload);
        phyfec_code_encode(code, payload, 1, coded, NULL);
        channel_awgn(&seed, coded, CODED, esn0_db, soft);
        phyfec_result result = {.verdict = PHYFEC_CRC_FAILED};
        if (!instead)
            phyfec_code_decode(code, phyfec_soft_float32(soft), 1, decoded, &result);
        else if (decode_from_step_0(instead, soft, decoded))
            result.verdict = PHYFEC_OK;
        errors += result.verdict != PHYFEC_OK || memcmp(decoded, payload, PAYLOAD) != 0;
    }
    return (double)errors / (double)frames;
}

int main(int argc, char **argv)
{
    const long frames = argc > 1 ? strtol(argv[1], NULL, 10) : 300000;
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    if (!a)
        return 2;
    fixed_start fixed = {.isa = arena_isa(a)};
    fixed.trellis =
        conv_trellis_create(a, &(conv_polynomials){.count = 3, .taps = {0133, 0171, 0165}}, STEPS);
    fixed.search = conv_surest_create(a, fixed.trellis, LIST, 1, CONV_MAX_LOG_MAP);
    fixed.list = conv_shortlist_create(a, LIST, 1);
    printf("%-32s %9s %9s\n", "decoder", "Es/N0 dB", "reference");
    for (size_t i = 0; i < COUNT_OF(decoders); i++) {
        phyfec_code *code = phyfec_code_create(decoders[i].code, NULL);
        fixed_start *instead = decoders[i].fixed_start ? &fixed : NULL;
        const double low_db = decoders[i].expected_db - SPAN_DB;
        const double low = error_rate(code, instead, low_db, frames);
        const double high = error_rate(code, instead, low_db + 2 * SPAN_DB, frames);
        printf("%-32s %9.2f %9.2f\n", decoders[i].name,
               low_db + 2 * SPAN_DB * log(low / 0.01) / log(low / high), decoders[i].expected_db);
        phyfec_code_destroy(code);
    }
    arena_destroy(a);
    return 0;
}
