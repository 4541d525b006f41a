/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.212 5.3.2 in reverse, with transmissions combined. */
#include "base/repeats.h"
#include "base/rescale.h"
#include "base/sizes.h"
#include "lte/sch.h"

#include <string.h>

lte_sch_state *lte_sch_state_create(arena *a, const lte_sch *sch, bool combining)
{
    lte_sch_state *state = ARENA_NEW(a, lte_sch_state, 1);
    size_t stride = 0;
    for (size_t i = 0; i < LTE_SCH_SHAPES; i++)
        stride = size_max(stride, sch->shapes[i].buffer.length);
    if (state)
        *state =
            (lte_sch_state){.bits = ARENA_NEW(a, uint8_t, sch->tbs + 24),
                            .passed = ARENA_NEW(a, uint8_t, sch->blocks),
                            .sums = combining ? ARENA_NEW(a, float, sch->blocks *stride) : NULL,
                            .stride = stride};
    return arena_ok(a) ? state : NULL;
}

void lte_sch_state_flush(const lte_sch *sch, lte_sch_state *state)
{
    if (state->sums && state->heard)
        memset(state->sums, 0, sch->blocks * state->stride * sizeof *state->sums);
    state->heard = false;
}

void lte_sch_state_clear(const lte_sch *sch, lte_sch_state *state)
{
    lte_sch_state_flush(sch, state);
    memset(state->passed, 0, sch->blocks);
    state->whole = false;
}

size_t lte_sch_state_soft_values(const lte_sch *sch, const lte_sch_state *state)
{
    size_t count = 0;
    for (size_t r = 0; state->heard && r < sch->blocks; r++)
        count += state->passed[r] ? 0 : lte_sch_shape(sch, r)->buffer.length;
    return count;
}

/* A block's part of a transmission. */
typedef struct {
    const lte_block_shape *shape;
    phyfec_soft soft;
    size_t e, start;
} share;

static bool is_enough(const lte_block_shape *shape, size_t known)
{
    return known >= shape->code->k - shape->fillers;
}

static turbo_outcome run(const lte_sch *sch, const lte_block_shape *shape, size_t known)
{
    const bool enough = is_enough(shape, known);
    turbo_outcome outcome = turbo_decode(shape->decoder, enough ? sch->iterations : 1);
    outcome.verdict = enough ? outcome.verdict : PHYFEC_NO_SIGNAL;
    return outcome;
}

/* Where nothing is to be added up. Returns how many values are known. */
static size_t read_directly(const lte_sch *sch, share s, size_t block)
{
    const size_t length = s.shape->buffer.length, first = size_min(s.e, length - s.start);
    const soft_level level = turbo_level(sch->soft, s.soft, s.e, s.shape->code->k);
    int8_t *input = turbo_decoder_input(s.shape->decoder, block);
    if (s.e < length)
        memset(input, 0, length);
    turbo_quantise(sch->soft, s.soft, first, level, input + s.start);
    turbo_quantise(sch->soft, phyfec_soft_skip(s.soft, first), s.e - first, level, input);
    return level.known;
}

static size_t read_buffer(const lte_sch *sch, const lte_block_shape *shape, phyfec_soft sums,
                          size_t block)
{
    const size_t length = shape->buffer.length;
    const soft_level level = turbo_level(sch->soft, sums, length, shape->code->k);
    turbo_quantise(sch->soft, sums, length, level, turbo_decoder_input(shape->decoder, block));
    return level.known;
}

static turbo_outcome decode_buffer(const lte_sch *sch, const lte_block_shape *shape,
                                   phyfec_soft sums)
{
    return run(sch, shape, read_buffer(sch, shape, sums, 0));
}

static void add_up(const lte_sch *sch, share s, float *sums)
{
    const repeat_kernels *repeats = KERNEL_PICK(repeat_ops, sch->isa);
    const size_t length = s.shape->buffer.length;
    const repeat_rule rule = repeat_rule_for(sch->soft, s.soft, s.e, 1024 * ceil_div(s.e, length));
    for (size_t done = 0, run_length; done < s.e; done += run_length, s.start = 0) {
        run_length = size_min(s.e - done, length - s.start);
        repeats->add(phyfec_soft_skip(s.soft, done), run_length, 1, rule, sums + s.start);
    }
}

/* The code object looks again at an uneven frame, but it never sees combined transmissions. */
static turbo_outcome decode_combined(const lte_sch *sch, share s, float *sums)
{
    const size_t length = s.shape->buffer.length;
    add_up(sch, s, sums);
    const phyfec_soft all = soft_like(s.soft, sums);
    turbo_outcome outcome = decode_buffer(sch, s.shape, all);
    if (outcome.verdict == PHYFEC_OK)
        return outcome;
    const rescale_plan plan = rescale_plan_for(sch->soft, all, length, s.shape->code->k, false);
    for (size_t i = 0; i < plan.count && outcome.verdict != PHYFEC_OK; i++) {
        sch->soft->scale(all, length, plan.gains[i], sch->sums);
        outcome = decode_buffer(sch, s.shape, soft_llrs(sch->sums));
    }
    return outcome;
}

static size_t read_share(const lte_sch *sch, share s, size_t block)
{
    if (s.e <= s.shape->buffer.length)
        return read_directly(sch, s, block);
    add_up(sch, s, memset(sch->sums, 0, s.shape->buffer.length * sizeof *sch->sums));
    return read_buffer(sch, s.shape, soft_like(s.soft, sch->sums), block);
}

/* False, with nothing decoded, unless the two gain from being taken together. */
static bool decode_pair(const lte_sch *sch, share first, share second, turbo_outcome outcomes[2])
{
    const lte_block_shape *shape = first.shape;
    if (!turbo_decodes_pairs(shape->decoder) || second.shape != shape ||
        !is_enough(shape, read_share(sch, first, 0)) ||
        !is_enough(shape, read_share(sch, second, 1)))
        return false;
    turbo_decode_pair(shape->decoder, sch->iterations, outcomes);
    return true;
}

static share share_of(const lte_sch *sch, lte_transmission t, size_t r, phyfec_soft soft)
{
    const lte_block_shape *shape = lte_sch_shape(sch, r);
    return (share){shape, soft, lte_sch_share(sch, t, r), shape->buffer.starts[t.rv]};
}

static void take_block(const lte_sch *sch, lte_sch_state *state, size_t r, turbo_outcome got,
                       uint8_t *bits, phyfec_result *result)
{
    const lte_block_shape *shape = lte_sch_shape(sch, r);
    memcpy(bits, got.bits + shape->fillers, lte_sch_data_bits(sch, shape));
    state->passed[r] = got.verdict == PHYFEC_OK;
    result->verdict = result->verdict == PHYFEC_OK ? got.verdict : result->verdict;
    result->iterations = got.iterations > result->iterations ? got.iterations : result->iterations;
}

static void conclude(const lte_sch *sch, lte_sch_state *state, uint8_t *payload,
                     phyfec_result *result)
{
    memcpy(payload, state->bits, sch->tbs);
    const bool checked = sch->blocks == 1 && !sch->shapes->fillers;
    if (result->verdict == PHYFEC_OK && !checked &&
        crc_mismatch(sch->transport_crc, state->bits, sch->tbs)) {
        result->verdict = PHYFEC_CRC_FAILED;
        lte_sch_state_clear(sch, state);
    }
    state->whole = result->verdict == PHYFEC_OK;
}

void lte_sch_decode(lte_sch *sch, lte_sch_state *state, lte_transmission t, phyfec_soft soft,
                    uint8_t *payload, phyfec_result *result)
{
    uint8_t *bits = state->bits;
    turbo_outcome pair[2];
    result->verdict = PHYFEC_OK;
    state->heard = true;
    for (size_t r = 0, paired = SIZE_MAX; r < sch->blocks; r++) {
        const share s = share_of(sch, t, r, soft);
        soft = phyfec_soft_skip(soft, s.e);
        if (r == paired) {
            take_block(sch, state, r, pair[1], bits, result);
        } else if (!state->passed[r]) {
            if (state->sums)
                pair[0] = decode_combined(sch, s, state->sums + r * state->stride);
            else if (r + 1 < sch->blocks && !state->passed[r + 1] &&
                     decode_pair(sch, s, share_of(sch, t, r + 1, soft), pair))
                paired = r + 1;
            else
                pair[0] = run(sch, s.shape, read_share(sch, s, 0));
            take_block(sch, state, r, pair[0], bits, result);
        }
        bits += lte_sch_data_bits(sch, s.shape);
    }
    conclude(sch, state, payload, result);
}

bool lte_sch_decode_two(lte_sch *sch, lte_sch_state *state, lte_transmission t, phyfec_soft soft,
                        uint8_t *payloads, phyfec_result results[2])
{
    turbo_outcome pair[2];
    if (sch->blocks > 1 || !decode_pair(sch, share_of(sch, t, 0, soft),
                                        share_of(sch, t, 0, phyfec_soft_skip(soft, t.g)), pair))
        return false;
    for (size_t i = 0; i < 2; i++) {
        results[i].verdict = PHYFEC_OK;
        take_block(sch, state, 0, pair[i], state->bits, &results[i]);
        conclude(sch, state, payloads + i * sch->tbs, &results[i]);
    }
    return true;
}
