/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/sch_block_decoder.h"

#include "base/crc.h"
#include "base/repeats.h"
#include "base/rescale.h"
#include "base/sizes.h"
#include "ldpc/qc_encoder.h"
#include "nr/ldpc.h"
#include "nr/sch_interleaver.h"

#include <stdlib.h>
#include <string.h>

struct sch_block_decoder {
    const sch_format *format;
    const soft_kernels *soft;
    const repeat_kernels *repeats;
    const sch_kernels *kernels;
    const crc_table *crc;
    qc_decoder *ldpc;
    size_t most_iterations;
    int8_t *word;   /* the whole codeword; the unsent columns at its start stay 0 */
    int8_t *buffer; /* the rest of it, which is the circular buffer */
    int8_t *received, *selected;
    float *sums;
    uint8_t *block; /* its filler bits stay 0 */

    float min_reliability;
    qc_encoder *encoder;
    uint8_t *codeword;
};

sch_block_decoder *sch_block_decoder_create(arena *a, const sch_format *format, size_t iterations,
                                            float min_reliability)
{
    sch_block_decoder *d = ARENA_NEW(a, sch_block_decoder, 1);
    const qc_matrix *h = nr_ldpc_matrix(a, format->base_graph, format->z);
    int8_t *word = h ? arena_alloc(a, h->columns, h->z) : NULL;
    if (!d || !word)
        return NULL;
    *d =
        (sch_block_decoder){.format = format,
                            .soft = WIDE_PICK(soft_ops, arena_isa(a)),
                            .repeats = KERNEL_PICK(repeat_ops, arena_isa(a)),
                            .kernels = KERNEL_PICK(sch_ops, arena_isa(a)),
                            .crc = crc_create(a, format->blocks > 1 ? PHYFEC_CRC_24B : format->crc),
                            .ldpc = nr_ldpc_decoder(a, h),
                            .most_iterations = iterations,
                            .word = word,
                            .buffer = word + NR_LDPC_PUNCTURED * h->z,
                            .received = ARENA_NEW(a, int8_t, format->n),
                            .selected = ARENA_NEW(a, int8_t, format->n),
                            .sums = ARENA_NEW(a, float, format->n),
                            .block = ARENA_NEW(a, uint8_t, format->k),
                            .min_reliability = min_reliability,
                            .encoder = min_reliability > 0 ? qc_encoder_create(a, h) : NULL,
                            .codeword = ARENA_NEW(a, uint8_t, min_reliability > 0 ? format->n : 0)};
    return arena_ok(a) ? d : NULL;
}

/* The positions to load when `reach` have been received: whole columns, the core at least. */
static size_t span_of(const sch_format *f, size_t reach)
{
    return size_max(round_up(reach, f->z), f->k + (NR_LDPC_CORE_ROWS - NR_LDPC_PUNCTURED) * f->z);
}

static bool has_repeats(const sch_signal *s)
{
    const sch_buffer *b = &s->buffer;
    return s->e > b->length - (size_min(b->filler_end, b->length) - b->filler_start);
}

/* Where nothing is to be added up, the values are quantised first and only moved afterwards. */
static bool place(sch_block_decoder *d, const sch_signal *s, size_t reach)
{
    const size_t k = d->format->k_prime;
    const bool enough = ldpc_quantise(d->soft, s->soft, s->e, k, d->received).known >= k;
    const size_t span = span_of(d->format, reach);
    sch_run run = {.left = s->e};
    if (sch_next_run(&s->buffer, &run) && run.length == s->e) {
        memset(d->buffer, 0, run.position);
        d->kernels->deinterleave(d->received, s->e, s->qm, d->buffer + run.position);
        memset(d->buffer + run.position + s->e, 0, span - run.position - s->e);
        return enough;
    }
    d->kernels->deinterleave(d->received, s->e, s->qm, d->selected);
    memset(d->buffer, 0, span);
    for (run = (sch_run){.left = s->e}; sch_next_run(&s->buffer, &run);)
        memcpy(d->buffer + run.position, d->selected + run.done, run.length);
    return enough;
}

/* The circular buffer's first `reach` values, with the signal added to what `memory` holds.
 * Transmissions share one scale, so there is no gain. */
static phyfec_soft add_up(sch_block_decoder *d, const sch_signal *s, const sch_memory *memory,
                          size_t reach, bool clipping)
{
    const repeat_rule rule = {clipping ? repeat_rule_for(d->soft, s->soft, s->e, 1).limit : FLT_MAX,
                              1};
    const size_t symbols = s->e / s->qm, held = memory ? memory->held : 0;
    if (held)
        memcpy(d->sums, memory->values, held * sizeof *d->sums);
    memset(d->sums + held, 0, (reach - held) * sizeof *d->sums);
    for (sch_run run = {.left = s->e}; sch_next_run(&s->buffer, &run);)
        for (size_t i = 0; i < run.length;) {
            const size_t row = (run.done + i) / symbols, symbol = (run.done + i) % symbols;
            const size_t count = size_min(run.length - i, symbols - symbol);
            d->repeats->add(phyfec_soft_skip(s->soft, symbol * s->qm + row), count, s->qm, rule,
                            d->sums + run.position + i);
            i += count;
        }
    return soft_like(s->soft, d->sums);
}

static bool combine(sch_block_decoder *d, phyfec_soft sums, size_t reach)
{
    const size_t k = d->format->k_prime;
    memset(d->buffer + reach, 0, span_of(d->format, reach) - reach);
    return ldpc_quantise(d->soft, sums, reach, k, d->buffer).known >= k;
}

static bool read_and_check(sch_block_decoder *d)
{
    qc_decoder_read(d->ldpc, d->format->k_prime, d->block);
    const size_t filler = d->format->k - d->format->k_prime;
    memset(d->block + d->format->k_prime, 0, size_min(filler, d->format->z + 32));
    return crc_update(d->crc, 0, d->block, d->format->k_prime) == 0;
}

/* The core's parity and the CRC together are ample proof, and come an iteration before the rest. */
static phyfec_verdict iterate(sch_block_decoder *d, size_t most)
{
    for (;;) {
        const phyfec_verdict parity = qc_decoder_run(d->ldpc, most, QC_CORE_ROWS);
        const bool crc_passes = read_and_check(d);
        if (parity != PHYFEC_OK || crc_passes)
            return parity;
        if (qc_decoder_iterations(d->ldpc) == most)
            return PHYFEC_CRC_FAILED;
    }
}

static float measure_reliability(sch_block_decoder *d, const sch_buffer *b, size_t reach)
{
    qc_encode(d->encoder, d->block, NR_LDPC_PUNCTURED,
              NR_LDPC_PUNCTURED + ceil_div(reach, d->format->z), d->codeword);
    memset(d->buffer + b->filler_start, 0, b->filler_end - b->filler_start);
    int32_t agreement = 0, total = 0;
    for (size_t i = 0; i < reach; i++) {
        agreement += d->codeword[i] ? d->buffer[i] : -d->buffer[i];
        total += abs(d->buffer[i]);
    }
    return total ? (float)agreement / (float)total : 0;
}

/* Decodes what is in the buffer. */
static sch_block_result attempt(sch_block_decoder *d, const sch_buffer *b, size_t reach,
                                bool enough)
{
    const sch_format *f = d->format;
    memset(d->buffer + b->filler_start, LDPC_KNOWN_ZERO, b->filler_end - b->filler_start);
    qc_decoder_load(d->ldpc, d->word, NR_LDPC_PUNCTURED + span_of(f, reach) / f->z);
    sch_block_result result = {.verdict = iterate(d, enough ? d->most_iterations : 1)};
    result.verdict = enough ? result.verdict : PHYFEC_NO_SIGNAL;
    result.iterations = qc_decoder_iterations(d->ldpc);
    result.reliability = d->encoder ? measure_reliability(d, b, reach) : 0;
    if (result.verdict == PHYFEC_OK && result.reliability < d->min_reliability)
        result.verdict = PHYFEC_AMBIGUOUS;
    return result;
}

/* As base/rescale.h has it. Returns whether a scale passed, and then gives its result. */
static bool look_again(sch_block_decoder *d, phyfec_soft sums, const sch_buffer *b, size_t reach,
                       bool fitted, sch_block_result *result)
{
    const rescale_plan plan = rescale_plan_for(d->soft, sums, reach, d->format->k_prime, fitted);
    for (size_t i = 0; i < plan.count; i++) {
        const soft_level unit = {.typical = (float)(1 / plan.gains[i])};
        d->soft->quantise(sums, reach, unit, LDPC_UNIT, LDPC_LIMIT, d->buffer);
        const sch_block_result again = attempt(d, b, reach, true);
        if (again.verdict == PHYFEC_OK) {
            *result = again;
            return true;
        }
    }
    return false;
}

sch_block_result sch_block_decode(sch_block_decoder *d, const sch_signal *signal,
                                  sch_memory *memory, uint8_t *bits)
{
    const sch_buffer *b = &signal->buffer;
    const size_t reach = size_max(sch_reach(b, signal->e), memory ? memory->held : 0);
    const bool summed = has_repeats(signal) || (memory && memory->held);
    const bool enough = summed ? combine(d, add_up(d, signal, memory, reach, true), reach)
                               : place(d, signal, reach);
    sch_block_result result = attempt(d, b, reach, enough);
    memcpy(bits, d->block, d->format->data_bits);

    /* What was clipped as an impulse may have been a strong part. */
    if (result.verdict != PHYFEC_OK && enough &&
        look_again(d, add_up(d, signal, memory, reach, false), b, reach, !summed, &result))
        memcpy(bits, d->block, d->format->data_bits);

    if (memory && result.verdict != PHYFEC_OK) {
        add_up(d, signal, memory, reach, true);
        memory->held = size_min(reach, memory->room);
        memcpy(memory->values, d->sums, memory->held * sizeof *d->sums);
    } else if (memory) {
        memory->held = 0;
    }
    return result;
}
