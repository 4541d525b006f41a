/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/wifi/decoder.h"

#include "radio/buffer.h"
#include "radio/vector.h"
#include "wifi/bcc.h"
#include "wifi/ldpc_plan.h"

#include <string.h>

#define LONGEST_WORD 1944

struct wifi_decoder {
    code_shelf *codes;
    const wifi_field *scrambler;
    wifi_bcc *convolutional[2][WIFI_RATES];
    buffer room, bits;
};

wifi_decoder *wifi_decoder_create(arena *a, code_shelf *codes)
{
    wifi_decoder *d = ARENA_NEW(a, wifi_decoder, 1);
    if (!d || !buffer_adopt(a, &d->room) || !buffer_adopt(a, &d->bits))
        return NULL;
    d->codes = codes;
    d->scrambler = wifi_field_create(a, 1, false);
    for (unsigned i = 0; i < 2 * WIFI_RATES; i++)
        d->convolutional[i % 2][i / 2] =
            wifi_bcc_create(a, wifi_rate_of((wifi_format){.ht = i % 2, .index = i / 2}));
    return arena_ok(a) ? d : NULL;
}

/* A word's values in their places, with its repeats added and its shortened bits certain. */
static void unfold(const wifi_ldpc_plan *plan, size_t word, const float *llrs, float *values)
{
    const size_t data = wifi_ldpc_data_bits(plan, word), sent = wifi_ldpc_sent_bits(plan, word);
    const size_t whole = data + plan->n - plan->k;
    memset(values, 0, whole * sizeof *values);
    for (size_t done = 0; done < sent; done += whole)
        reals_add(values, llrs + done, size_min(whole, sent - done), values);
    memmove(values + plan->k, values + data, (plan->n - plan->k) * sizeof *values);
    for (size_t i = data; i < plan->k; i++)
        values[i] = -INFINITY;
}

static bool decode_words(wifi_decoder *d, wifi_rate rate, size_t count, const float *llrs,
                         uint8_t *bits, int *iterations)
{
    const wifi_ldpc_plan plan = wifi_ldpc_plan_for(rate, count);
    phyfec_code *code = shelf_code(d->codes, "wifi-ldpc:n=%zu,rate=%u/%u,iterations=50", plan.n,
                                   rate.numerator, rate.denominator);
    for (size_t word = 0; code && word < plan.words; word++) {
        float values[LONGEST_WORD];
        phyfec_result result;
        unfold(&plan, word, llrs, values);
        phyfec_code_decode(code, phyfec_soft_float32(values), 1, bits, &result);
        *iterations = result.iterations > *iterations ? result.iterations : *iterations;
        llrs += wifi_ldpc_sent_bits(&plan, word);
        bits += wifi_ldpc_data_bits(&plan, word);
    }
    return code;
}

const uint8_t *wifi_decode(wifi_decoder *d, wifi_format format, const float *llrs, int *iterations)
{
    const size_t count = WIFI_SERVICE_BITS + 8 * format.length;
    uint8_t *bits = buffer_reserve(&d->bits, count + LONGEST_WORD);
    uint64_t *room = buffer_reserve(&d->room, wifi_bcc_room(count) * sizeof *room);
    *iterations = 0;
    if (!bits || !room ||
        (format.ldpc && !decode_words(d, wifi_rate_of(format), count, llrs, bits, iterations)))
        return NULL;
    if (!format.ldpc)
        wifi_bcc_decode(d->convolutional[format.ht][format.index], count, phyfec_soft_float32(llrs),
                        room, bits);
    const int place = wifi_field_place(d->scrambler, bits);
    wifi_scramble(d->scrambler, place < 0 ? 0 : (size_t)place, count, bits);
    return bits + WIFI_SERVICE_BITS;
}
