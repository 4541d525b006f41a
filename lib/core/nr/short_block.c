/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/short_block.h"

#include "base/repeats.h"

#include <math.h>

#define PLACEHOLDER NR_SHORT_LENGTH /* the place of an x */
#define CERTAIN 4096                /* times the largest finite value */

/* Table 5.3.3.3-1, with M(i, k) as bit k of entry i. */
static const uint16_t basis[NR_SHORT_LENGTH] = {
    0x403, 0x607, 0x749, 0x50d, 0x48f, 0x5d3, 0x755, 0x599, 0x69b, 0x65d, 0x6e5,
    0x567, 0x7a9, 0x6ab, 0x4b1, 0x6f3, 0x277, 0x139, 0x0fb, 0x061, 0x445, 0x60b,
    0x591, 0x717, 0x3df, 0x4e3, 0x32d, 0x3af, 0x175, 0x1fd, 0x7ff, 0x001};

struct nr_short_block {
    short_search search;
    const short_kernels *kernels;
    const soft_kernels *soft;
    const repeat_kernels *repeats;
    size_t payload_bits, e;
    uint32_t *places; /* of each bit sent */
    float min_reliability;
};

/* Tables 5.3.3.1-1 and 5.3.3.2-1: a symbol has at most two bits that are not x. */
static uint32_t place_of(size_t i, size_t payload_bits, size_t qm)
{
    if (payload_bits > 2)
        return i % NR_SHORT_LENGTH;
    if (i % qm >= 2)
        return PLACEHOLDER;
    return payload_bits == 1 ? 0 : (uint32_t)((qm == 1 ? i : i / qm * 2 + i % qm) % 3);
}

static void plan_search(short_search *s, size_t payload_bits)
{
    const unsigned words = 1U << payload_bits;
    s->groups = payload_bits > 8 ? words >> 8 : 1;
    for (unsigned i = 0; i < NR_SHORT_LENGTH; i++)
        s->rows[i] = (uint16_t)((payload_bits > 2 ? basis[i] : i < 3 ? i + 1 : 0) % words);
    for (unsigned high = 0; high < s->groups * SHORT_LANES; high++)
        for (unsigned i = 0; i < NR_SHORT_LENGTH; i++) {
            const bool negated = __builtin_parity(high * SHORT_BINS & s->rows[i]);
            s->signs[high / SHORT_LANES][i][high % SHORT_LANES] = negated ? -1 : 1;
            s->barred[high / SHORT_LANES][i][high % SHORT_LANES] =
                high * SHORT_BINS + i < words ? 0 : -1e30f;
        }
}

nr_short_block *nr_short_block_create(arena *a, size_t payload_bits, size_t e, size_t qm,
                                      float min_reliability)
{
    nr_short_block *code = ARENA_NEW(a, nr_short_block, 1);
    if (!code || !(code->places = ARENA_NEW(a, uint32_t, e)))
        return NULL;
    code->kernels = KERNEL_PICK(short_ops, arena_isa(a));
    code->soft = WIDE_PICK(soft_ops, arena_isa(a));
    code->repeats = KERNEL_PICK(repeat_ops, arena_isa(a));
    code->payload_bits = payload_bits;
    code->e = e;
    code->min_reliability = min_reliability;
    plan_search(&code->search, payload_bits);
    float zeros[NR_SHORT_LENGTH + 1] = {0};
    for (size_t i = 0; i < e; i++)
        zeros[code->places[i] = place_of(i, payload_bits, qm)] = -1;
    const short_choice choice = code->kernels->search(&code->search, zeros);
    if (choice.best == choice.second)
        arena_refuse(a, "e=%zu is too few bits to tell all payloads of %zu bits apart", e,
                     payload_bits);
    return arena_ok(a) ? code : NULL;
}

void nr_short_block_encode(const nr_short_block *code, const uint8_t *payload, uint8_t *sent)
{
    uint8_t codeword[NR_SHORT_LENGTH + 1] = {[PLACEHOLDER] = 1};
    unsigned word = 0;
    for (size_t k = 0; k < code->payload_bits; k++)
        word |= (unsigned)payload[k] << k;
    for (size_t i = 0; i < NR_SHORT_LENGTH; i++)
        codeword[i] = (uint8_t)__builtin_parity(word & code->search.rows[i]);
    for (size_t i = 0; i < code->e; i++)
        sent[i] = codeword[code->places[i]];
}

/* There is no check, so the best word is unchecked unless another fits as well. */
void nr_short_block_decode(nr_short_block *code, phyfec_soft soft, uint8_t *payload,
                           phyfec_result *result)
{
    float sums[NR_SHORT_LENGTH + 1] = {0}, total = 0;
    repeat_rule rule = repeat_rule_for(code->soft, soft, code->e, code->e);
    rule.gain = rule.limit > 0 ? ldexpf(1, -ilogbf(fminf(fmaxf(rule.limit, 1e-37f), 1e37f))) : 1;
    const float before = code->repeats->add_at(soft, code->e, code->places, rule, sums);
    size_t known = 0;
    for (size_t i = 0; i < NR_SHORT_LENGTH; i++) {
        sums[i] = isinf(sums[i]) ? copysignf(CERTAIN, sums[i]) : sums[i];
        total += fabsf(sums[i]);
        known += sums[i] != 0;
    }
    const short_choice choice = code->kernels->search(&code->search, sums);
    for (size_t k = 0; k < code->payload_bits; k++)
        payload[k] = choice.word >> k & 1;
    const float unused = isinf(sums[PLACEHOLDER]) ? 0 : fabsf(sums[PLACEHOLDER]);
    result->reliability = known ? choice.best / fmaxf(total, before - unused) : 0;
    const bool tied = choice.best - choice.second <= 1e-6f * total;
    const bool poor = code->min_reliability > 0 && result->reliability < code->min_reliability;
    result->verdict = known < code->payload_bits ? PHYFEC_NO_SIGNAL
                      : tied || poor             ? PHYFEC_AMBIGUOUS
                                                 : PHYFEC_UNCHECKED;
}
