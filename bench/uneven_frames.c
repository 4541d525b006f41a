/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the decoders lose on uneven frames of unknown scale, against a reference that is given true
 * LLRs and the same noise, at about 10% block errors. Arguments: frames a point, and part of a
 * description. */
#include "base/bits.h"
#include "base/sizes.h"
#include "code/code.h"
#include "families/shared/ldpc.h"
#include "nr/ldpc.h"
#include "support/channel.h"
#include "support/float_reference.h"
#include "support/polar_reference.h"

#include <math.h>
#include <phyfec/constellation.h>
#include <phyfec/rate_matcher.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_BITS 4096
#define STEP_DB 0.05
#define SCH_KEYS "tbs=552,rate=0.5,g=1296,qm=2"

typedef struct {
    double share, step_db;
    bool scattered;
    unsigned qam; /* bits a symbol on fast fading, or 0 */
} channel;

typedef struct {
    phyfec_code *code, *told; /* the second has llr=1 */
    const phyfec_code_info *info;
    const ldpc_matrix *h;
    const polar_code *polar;
    size_t list;
    phyfec_rate_matcher *matcher;
    phyfec_constellation *qam[9];
    uint8_t payload[MOST_BITS], coded[MOST_BITS], decoded[8 * MOST_BITS];
    float soft[MOST_BITS], word[MOST_BITS];
    double beliefs[MOST_BITS];
} trial;

typedef bool decoder(trial *t); /* whether the frame came out right */

static bool decodes(trial *t, phyfec_code *code)
{
    phyfec_result result;
    phyfec_code_decode(code, phyfec_soft_float32(t->soft), 1, t->decoded, &result);
    return phyfec_verdict_accepted(result.verdict) &&
           !memcmp(t->decoded, t->payload, t->info->payload_bits);
}

static bool by_product(trial *t) { return decodes(t, t->code); }
static bool by_told(trial *t) { return decodes(t, t->told); }

static bool by_sum_product(trial *t)
{
    const size_t n = t->h->columns.count, unsent = t->h->leaves ? NR_LDPC_PUNCTURED * t->h->z : 0;
    if (t->matcher)
        phyfec_rate_dematch(t->matcher, phyfec_soft_float32(t->soft), t->word);
    for (size_t i = 0; i < n; i++)
        t->beliefs[i] = i < unsent ? 0 : fmax((t->matcher ? t->word : t->soft)[i - unsent], -1e9);
    if (!reference_sum_product(t->h, t->beliefs, t->h->leaves ? 20 : 50) && !t->h->leaves)
        return false;
    const ldpc_coder *coder = ldpc_coder_of(t->code);
    for (size_t i = 0, bit = 0; bit < t->info->payload_bits; i++)
        if (!(coder && coder->engine->parity[i]) && (t->beliefs[i] > 0) != t->payload[bit++])
            return false;
    return true;
}

/* The CRC is taken to pick the right path whenever the list has it. */
static bool by_list(trial *t)
{
    const size_t paths = reference_decode(t->polar, t->soft, t->list, true, t->decoded);
    for (size_t p = 0; p < paths; p++)
        if (!memcmp(t->decoded + p * t->polar->k, t->payload, t->info->payload_bits))
            return true;
    return false;
}

static bool by_viterbi(trial *t)
{
    const size_t bits = t->info->payload_bits;
    return reference_tail_biting(t->soft, bits) == bits_read(t->payload, bits);
}

static void pass_qam(trial *t, unsigned bits, double n0, uint64_t *seed)
{
    for (size_t i = 0; i < t->info->coded_bits; i += bits) {
        const double x = channel_gaussian(seed), y = channel_gaussian(seed);
        const double variance = n0 / ((x * x + y * y) / 2);
        float symbol[2];
        phyfec_constellation_map(t->qam[bits], t->coded + i, 1, symbol);
        for (int axis = 0; axis < 2; axis++)
            symbol[axis] += (float)(sqrt(variance / 2) * channel_gaussian(seed));
        phyfec_constellation_demap(t->qam[bits], symbol, 1, (float)variance, t->soft + i);
    }
}

static void pass(trial *t, channel c, double esn0_db, uint64_t *seed)
{
    const size_t n = t->info->coded_bits;
    const double gains[2] = {pow(10, esn0_db / 10), pow(10, (esn0_db + c.step_db) / 10)};
    if (c.qam)
        pass_qam(t, c.qam, 1 / gains[0], seed);
    for (size_t i = 0; !c.qam && i < n; i++) {
        const double place = (double)(c.scattered ? random_next(seed) % n : i) / (double)n;
        const double gain = gains[place < c.share];
        t->soft[i] =
            (float)(4 * gain * (2 * t->coded[i] - 1) + sqrt(8 * gain) * channel_gaussian(seed));
    }
}

static size_t errors(trial *t, decoder *decode, channel c, double esn0_db, size_t frames)
{
    size_t count = 0;
    for (uint64_t seed = 1; frames--;) {
        channel_random_bits(&seed, t->info->payload_bits, t->payload);
        phyfec_code_encode(t->code, t->payload, 1, t->coded, NULL);
        pass(t, c, esn0_db, &seed);
        count += !decode(t);
    }
    return count;
}

static double loss_db(trial *t, decoder *reference, channel c, size_t frames)
{
    double level = 50, loss = 0;
    for (int halvings = 0; halvings < 10; halvings++) {
        const double step = ldexp(64, -halvings);
        level -= level - step > -80 && errors(t, by_told, c, level - step, 100) <= 8 ? step : 0;
    }
    const size_t lost = errors(t, reference, c, level, frames);
    while (loss < 10 && errors(t, by_product, c, level + loss, frames) > lost)
        loss += loss < 1 ? STEP_DB : 1;
    return loss;
}

static decoder *choose_reference(arena *a, trial *t, const char *description, const char **name)
{
    const ldpc_coder *coder = ldpc_coder_of(t->code);
    if (!strcmp(t->info->family->name, "nr-sch")) {
        t->matcher = phyfec_rate_matcher_create("nr-ldpc:" SCH_KEYS, NULL);
        coder = ldpc_coder_of(code_create_in(a, "nr-ldpc:bg=2,z=64"));
    }
    t->h = coder ? coder->engine->h : NULL;
    if (!strcmp(t->info->family->name, "polar")) {
        const size_t n = t->info->coded_bits, crc = strstr(description, "crc=16") ? 16 : 0;
        t->polar = polar_code_create(
            a, n, polar_roles(a, n, polar_rank(a, n, POLAR_NR, 0), t->info->payload_bits + crc));
        t->list = crc ? 8 : 1;
    }
    const bool viterbi = !strcmp(description, "tbcc:payload=40");
    *name = t->h       ? "sum-product"
            : t->polar ? "exact list"
            : viterbi  ? "Viterbi"
                       : "itself with llr=1";
    return t->h ? by_sum_product : t->polar ? by_list : viterbi ? by_viterbi : by_told;
}

static void measure(const char *description, size_t frames)
{
    static const double shares[] = {0.05, 0.25, 0.5, 0.75, 0.9}, steps[] = {10, 20, 60};
    arena *a = arena_create(NULL, PHYFEC_ISA_AUTO, NULL);
    trial *t = ARENA_NEW(a, trial, 1);
    char told[200];
    const char *name;
    snprintf(told, sizeof told, "%s,llr=1", description);
    t->code = code_create_in(a, description);
    t->told = code_create_in(a, told);
    t->info = phyfec_code_describe(t->code);
    decoder *reference = choose_reference(a, t, description, &name);
    double worst = 0, total = 0, qam = 0;
    const size_t cases = 2 * COUNT_OF(shares) * COUNT_OF(steps);
    for (size_t i = 0; i < cases; i++) {
        const channel c = {shares[i / 2 / COUNT_OF(steps)], steps[i / 2 % COUNT_OF(steps)], i % 2,
                           0};
        const double loss = loss_db(t, reference, c, frames);
        if (loss > 0.21)
            fprintf(stderr, "  %g at %+g dB%s: %.2f\n", c.share, c.step_db,
                    i % 2 ? ", scattered" : "", loss);
        worst = fmax(worst, loss);
        total += loss;
    }
    for (unsigned bits = 4; bits <= 8; bits += 2) {
        t->qam[bits] = phyfec_constellation_create(bits, NULL);
        qam = fmax(qam, loss_db(t, reference, (channel){.qam = bits}, frames));
        phyfec_constellation_destroy(t->qam[bits]);
    }
    printf("| `%s` | %s | %.2f | %.2f | %.2f | %.2f | %.2f |\n", description, name,
           loss_db(t, reference, (channel){0}, frames), total / (double)cases, worst,
           loss_db(t, reference, (channel){0.1, -30, true, 0}, frames), qam);
    fflush(stdout);
    phyfec_rate_matcher_destroy(t->matcher);
    arena_destroy(a);
}

int main(int argc, char **argv)
{
    static const char *const codes[] = {"wifi-ldpc:n=648,rate=1/2",
                                        "wifi-ldpc:n=648,rate=5/6",
                                        "ldpc:file=tests/matrices/irregular.alist",
                                        "nr-ldpc:bg=2,z=16",
                                        ("nr-sch:" SCH_KEYS),
                                        "polar:n=256,payload=112,crc=16",
                                        "polar:n=256,payload=128,crc=none,list=1",
                                        "tbcc:payload=40",
                                        "tbcc:payload=40,crc=16,list=8",
                                        "polar-broadcast:e=120",
                                        "sliding-polar:n=256,payload=100,shared=16",
                                        "nr-bch:cell=1,lmax=4",
                                        "nr-dci:payload=39,e=216,rnti=1",
                                        "nr-uci:payload=40,e=100",
                                        "lte-bch:ports=1",
                                        "lte-dci:payload=27,e=288,rnti=1"};
    puts("| Code | Reference | Even | A better part: mean | worst | A fade | QAM, worst |");
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (argc < 3 || strstr(codes[i], argv[2]))
            measure(codes[i], argc > 1 ? strtoul(argv[1], NULL, 10) : 1000);
    return 0;
}
