/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/wifi_words.h"

#include "base/dematcher.h"
#include "base/sizes.h"
#include "code/code.h"

#include <math.h>
#include <stdio.h>

#define CLEAR_SEED 3 /* its lead over any other, in mean magnitudes */

/* A word is of one of four kinds, by whether it has one more of the shortened bits, and of the
 * punctured or repeated ones. */
typedef struct {
    phyfec_code *code;
    rate_map *map;
    const dematcher *dematcher;
    size_t data_bits;
} word_kind;

struct wifi_words {
    wifi_ldpc_plan plan;
    const wifi_field *field;
    size_t segments;
    word_kind kinds[2][2];
    uint8_t *codeword;
    float *values;
};

static word_kind *kind_of(wifi_words *w, size_t word)
{
    const wifi_ldpc_plan *p = &w->plan;
    return &w->kinds[word < p->shortened % p->words]
                    [word < (p->punctured + p->repeated) % p->words];
}

static void create_kind(arena *a, const key_values *keys, wifi_rate rate, wifi_words *w,
                        size_t word)
{
    const wifi_ldpc_plan *p = &w->plan;
    word_kind *kind = kind_of(w, word);
    kind->data_bits = wifi_ldpc_data_bits(p, word);
    char description[200];
    snprintf(description, sizeof description,
             "wifi-ldpc:n=%zu,rate=%u/%u,payload=%zu,guard=%s,iterations=%zu,margin=%.40s", p->n,
             rate.numerator, rate.denominator, kind->data_bits, keys_text(keys, "guard"),
             keys_size(keys, "iterations"), keys_text(keys, "margin"));
    const word_kind *before = word ? kind_of(w, word - 1) : NULL;
    kind->code = before && before->data_bits == kind->data_bits ? before->code
                                                                : code_create_in(a, description);
    const size_t whole = kind->data_bits + p->n - p->k;
    kind->map = rate_map_create(a, whole, wifi_ldpc_sent_bits(p, word));
    for (size_t i = 0; kind->map && i < kind->map->sent_bits; i++)
        kind->map->source[i] = (uint32_t)(i % whole);
    kind->dematcher = dematcher_create(a, kind->map);
}

/* A result has room for 16 verdicts, so in a longer packet neighbouring words share one. */
static size_t segment_of(const wifi_words *w, size_t word)
{
    return word * w->segments / w->plan.words;
}

wifi_words *wifi_words_create(arena *a, const key_values *keys, wifi_rate rate,
                              const wifi_field *field, phyfec_code_info *info)
{
    wifi_words *w = ARENA_NEW(a, wifi_words, 1);
    const wifi_ldpc_plan plan = wifi_ldpc_plan_for(rate, field->bits);
    if (!w)
        return NULL;
    *w = (wifi_words){plan, field, size_min(plan.words, PHYFEC_MAX_SEGMENTS),
                      .codeword = ARENA_NEW(a, uint8_t, plan.n),
                      .values = ARENA_NEW(a, float, plan.n)};
    for (size_t word = 0; word < plan.words; word++) {
        if (!kind_of(w, word)->data_bits)
            create_kind(a, keys, rate, w, word);
        info->segment_bits[segment_of(w, word)] += kind_of(w, word)->data_bits;
    }
    info->segments = w->segments;
    info->segment_bits[0] -= WIFI_SERVICE_BITS;
    info->segment_bits[w->segments - 1] -= field->crc ? WIFI_FCS_BITS : 0;
    info->coded_bits = plan.symbols * wifi_coded_per_symbol(rate);
    info->figures = FIGURE(ITERATIONS) | (keys_is(keys, "margin", "off") ? 0 : FIGURE(MARGIN));
    info_add_detail(info, "words", "%zu", plan.words);
    info_add_detail(info, "n", "%zu", plan.n);
    info_add_detail(info, "shortened", "%zu", plan.shortened);
    info_add_detail(info, "punctured", "%zu", plan.punctured);
    info_add_detail(info, "repeated", "%zu", plan.repeated);
    return arena_ok(a) ? w : NULL;
}

void wifi_words_encode(wifi_words *w, const uint8_t *bits, uint8_t *coded)
{
    for (size_t word = 0; word < w->plan.words; word++) {
        const word_kind *kind = kind_of(w, word);
        phyfec_code_encode(kind->code, bits, 1, w->codeword, NULL);
        rate_map_select(kind->map, w->codeword, coded);
        bits += kind->data_bits;
        coded += kind->map->sent_bits;
    }
}

/* SERVICE is all zeros and is sent first, so its values are the scrambler's sequence. */
static int find_place(const wifi_field *field, phyfec_soft soft)
{
    double best = -INFINITY, second = -INFINITY, total = 0;
    int found = -1;
    for (size_t i = 0; i < WIFI_SERVICE_BITS; i++)
        total += fabsf(soft_at(soft, i));
    for (int place = 0; place < WIFI_SCRAMBLER_PERIOD; place++) {
        double sum = 0;
        for (size_t i = 0; i < WIFI_SERVICE_BITS; i++)
            sum += field->sequence[(size_t)place + i] ? soft_at(soft, i) : -soft_at(soft, i);
        second = fmax(second, fmin(best, sum));
        found = sum > best ? place : found;
        best = fmax(best, sum);
    }
    return best > 0.95 * total && best - second > CLEAR_SEED * total / WIFI_SERVICE_BITS ? found
                                                                                         : -1;
}

static void add_result(const phyfec_result *word, bool first, uint8_t *segment, phyfec_result *all)
{
    *segment = *segment == PHYFEC_OK ? (uint8_t)word->verdict : *segment;
    all->verdict = all->verdict == PHYFEC_OK ? word->verdict : all->verdict;
    all->iterations = word->iterations > all->iterations ? word->iterations : all->iterations;
    all->margin = first ? word->margin : fminf(word->margin, all->margin);
}

int wifi_words_decode(wifi_words *w, phyfec_soft soft, uint8_t *bits, phyfec_result *result)
{
    int place = -1;
    for (size_t word = 0; word < w->plan.words; word++) {
        const word_kind *kind = kind_of(w, word);
        const bool whole = kind->map->sent_bits == kind->map->codeword_bits;
        if (!whole)
            dematcher_run(kind->dematcher, soft, w->values);
        phyfec_result own;
        phyfec_code_decode(kind->code, whole ? soft : soft_like(soft, w->values), 1, bits, &own);
        if (!word)
            place = own.verdict == PHYFEC_OK ? wifi_field_place(w->field, bits)
                                             : find_place(w->field, soft);
        if (own.verdict == PHYFEC_OK && place < 0)
            own.verdict = word ? PHYFEC_AMBIGUOUS : PHYFEC_FALSE_DETECTION;
        add_result(&own, !word, &result->segment_verdict[segment_of(w, word)], result);
        soft = phyfec_soft_skip(soft, kind->map->sent_bits);
        bits += kind->data_bits;
    }
    return place;
}
