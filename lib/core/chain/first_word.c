/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/crc.h"
#include "chain/window.h"
#include "polar/decoder.h"

#include <string.h>

struct first_word {
    first_word_spec spec;
    const crc_table *crcs[2];
    size_t first_bit[2];
    polar_code *code;
    polar_decoder *decoder;
    uint8_t *bits;
};

static bool passes_crc(void *word, size_t segment, const uint8_t *bits)
{
    const first_word *w = word;
    return !crc_mismatch(w->crcs[segment], bits, w->spec.bits[segment]);
}

first_word *first_word_create(arena *a, const first_word_spec *spec)
{
    first_word *w = ARENA_NEW(a, first_word, 1);
    if (!w)
        return NULL;
    w->spec = *spec;
    polar_options options = {.segment_count = 2, .test = passes_crc, .context = w};
    size_t k = 0;
    for (size_t i = 0; i < 2; i++) {
        const unsigned crc_bits = phyfec_crc_length(spec->crcs[i]);
        options.segments[i] = (polar_segment){spec->bits[i] + crc_bits, crc_bits, spec->lists[i]};
        w->crcs[i] = crc_create(a, spec->crcs[i]);
        w->first_bit[i] = k;
        k += options.segments[i].bits;
    }
    w->code = polar_code_create(a, spec->n, polar_roles(a, spec->n, spec->ranked, k));
    w->decoder = polar_decoder_create(a, w->code, &options);
    w->bits = ARENA_NEW(a, uint8_t, k);
    return arena_ok(a) ? w : NULL;
}

void first_word_encode(first_word *w, const uint8_t *const payloads[2], uint8_t *codeword)
{
    for (size_t i = 0; i < 2; i++) {
        memcpy(w->bits + w->first_bit[i], payloads[i], w->spec.bits[i]);
        crc_attach(w->crcs[i], w->bits + w->first_bit[i], w->spec.bits[i]);
    }
    polar_encode(w->code, w->bits, NULL, codeword);
}

void first_word_decode(first_word *w, phyfec_soft soft, uint8_t *const payloads[2],
                       phyfec_result *const results[2])
{
    phyfec_result whole = {0};
    polar_decode(w->decoder, soft, NULL, w->bits, &whole);
    for (size_t i = 0; i < 2; i++) {
        memcpy(payloads[i], w->bits + w->first_bit[i], w->spec.bits[i]);
        *results[i] = (phyfec_result){.verdict = (phyfec_verdict)whole.segment_verdict[i],
                                      .rank = whole.rank,
                                      .reliability = whole.reliability};
        polar_doubt_poor_fit(results[i], w->spec.min_reliability);
    }
}
