/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "conv/trellis.h"

#include "base/bits.h"
#include "conv/viterbi.h"

#include <stdio.h>
#include <string.h>

static unsigned bit_length(unsigned x) { return x ? 32 - (unsigned)__builtin_clz(x) : 0; }

/* Of polynomials over GF(2). */
static unsigned greatest_common_divisor(unsigned x, unsigned y)
{
    while (y) {
        while (bit_length(x) >= bit_length(y))
            x ^= y << (bit_length(x) - bit_length(y));
        const unsigned remainder = x;
        x = y;
        y = remainder;
    }
    return x;
}

/* Drops the stages at the old end that no polynomial taps, as in the left-justified 554+744, and
 * returns the constraint length; 0 after a refusal. With no common factor the encoder is
 * one-to-one at every frame length. */
static unsigned check_polynomials(arena *a, conv_polynomials *p)
{
    char given[64] = "";
    unsigned tapped = 0, common = 0;
    bool zero = false;
    for (size_t i = 0; i < p->count; i++) {
        const size_t used = strlen(given);
        snprintf(given + used, sizeof given - used, "%s%o", i ? "+" : "", p->taps[i]);
        tapped |= p->taps[i];
        zero |= !p->taps[i];
    }
    if (zero || !tapped)
        return arena_refuse(a, "polys=%s has a polynomial with no taps", given);
    const int unused = __builtin_ctz(tapped);
    for (size_t i = 0; i < p->count; i++)
        common = greatest_common_divisor(common, p->taps[i] >>= unused);
    const unsigned length = bit_length(tapped >> unused);
    if (length <= CONV_MIN_MEMORY || length > CONV_MAX_MEMORY + 1)
        return arena_refuse(a, "polys=%s has constraint length %u, which is not from %d to %d",
                            given, length, CONV_MIN_MEMORY + 1, CONV_MAX_MEMORY + 1);
    if (p->feedback &&
        (p->feedback % (1u << unused) || bit_length(p->feedback >> unused) != length))
        return arena_refuse(a, "feedback=%o must be as long as the longest of polys=%s",
                            p->feedback, given);
    p->feedback >>= unused;
    if (common != 1)
        return arena_refuse(a,
                            "polys=%s is catastrophic: the polynomials share the factor %o "
                            "(octal), so a few channel errors can corrupt a whole frame",
                            given, common);
    return length;
}

static void fill_outputs(conv_trellis *t, const conv_polynomials *p)
{
    t->antipodal = true;
    for (size_t i = 0; i < p->count; i++) {
        const unsigned taps = bits_reverse(p->taps[i], t->memory + 1);
        for (unsigned contents = 0; contents < 2 * t->states; contents++)
            t->sent[contents][i] =
                (uint8_t)((unsigned)__builtin_parity(contents & taps) ^ (p->inverted >> i & 1));
        t->antipodal &= (taps & 1) && (taps & t->states);
    }
}

static void fill_lookups(conv_trellis *t)
{
    for (unsigned j = 0; j < t->states / 2; j++)
        for (unsigned branch = 0; branch < BUTTERFLY_BRANCHES; branch++) {
            const uint8_t *sent = t->sent[2 * j + branch % 2 + branch / 2 * t->states];
            const int label = (sent[0] | sent[1] << 1 | sent[2] << 2) ^ (sent[3] ? 7 : 0);
            conv_branch_lookup *lookup = &t->lookup[j / CONV_LANES][branch];
            const size_t lane = j % CONV_LANES;
            lookup->bytes[2 * lane] = (int8_t)(2 * label);
            lookup->bytes[2 * lane + 1] = (int8_t)(2 * label + 1);
            lookup->sign[lane] = sent[3] ? -1 : 1;
        }
}

static void fill_layout(const conv_trellis *t, conv_layout *layout, const conv_layout *next)
{
    const size_t half = CONV_TUNED_STATES / 2;
    for (size_t place = 0; place < half; place++) {
        const size_t j = (size_t)layout->states[place], lane = j % CONV_LANES;
        const conv_branch_lookup *lookups = t->lookup[j / CONV_LANES];
        memcpy(layout->bytes + 2 * place, lookups[LOW_TO_EVEN].bytes + 2 * lane, 2);
        layout->signs[place] = lookups[LOW_TO_EVEN].sign[lane];
        for (size_t odd = 0; next && odd < 2; odd++) {
            const size_t spot = next->spot_of[2 * j + odd];
            layout->butterfly_into[spot] = (uint8_t)place;
            layout->label_into[spot] = (uint8_t)(lookups[HIGH_TO_EVEN + odd].bytes[2 * lane] / 2);
        }
    }
}

static void fill_tuned(arena *a, conv_trellis *t)
{
    const size_t half = CONV_TUNED_STATES / 2;
    t->tuned = WIDE_PICK(conv_tuned_ops, arena_isa(a));
    t->tuned->find_orders(t->drifting);
    for (size_t place = 0; place < CONV_TUNED_STATES; place++) {
        t->natural.states[place] = (int16_t)place;
        for (conv_layout *layout = t->drifting; layout < t->drifting + CONV_PHASES; layout++)
            layout->spot_of[layout->states[place]] = (uint8_t)(place % half * 2 + place / half);
    }
    fill_layout(t, &t->natural, NULL);
    for (size_t phase = 0; phase < CONV_PHASES; phase++)
        fill_layout(t, &t->drifting[phase], &t->drifting[(phase + 1) % CONV_PHASES]);
}

static unsigned feed_back(const conv_trellis *t, unsigned state, unsigned input)
{
    return (2 * state + (input ^ (unsigned)__builtin_parity(2 * state & t->input_taps))) %
           t->states;
}

/* The end state is linear in the start state. */
static bool fill_circulation(arena *a, conv_trellis *t, unsigned feedback)
{
    unsigned drift[CONV_MAX_STATES] = {0};
    for (unsigned start = 1; start < t->states; start++) {
        const unsigned lowest = start & -start;
        unsigned state = start;
        for (size_t i = 0; start == lowest && i < t->steps; i++)
            state = feed_back(t, state, 0);
        drift[start] = start == lowest ? state ^ start : drift[lowest] ^ drift[start ^ lowest];
        if (!drift[start])
            return arena_refuse(
                a,
                "feedback=%o cannot tail-bite %zu bits of payload and CRC, a multiple "
                "of its period or of a factor's; change the length",
                feedback, t->steps);
        t->circulation[drift[start]] = (uint8_t)start;
    }
    return true;
}

conv_trellis *conv_trellis_create(arena *a, const conv_polynomials *polynomials, size_t steps)
{
    conv_polynomials p = *polynomials;
    const unsigned length = check_polynomials(a, &p);
    steps += length && p.terminated ? length - 1 : 0;
    if (length && steps < length - 1)
        arena_refuse(a, "payload and CRC come to %zu bits, fewer than the register's %u", steps,
                     length - 1);
    conv_trellis *t = length && arena_ok(a) ? ARENA_NEW(a, conv_trellis, 1) : NULL;
    if (!t)
        return NULL;
    t->steps = steps;
    t->terminated = p.terminated;
    t->outputs = p.count;
    t->memory = length - 1;
    t->states = 1u << t->memory;
    fill_outputs(t, &p);
    fill_lookups(t);
    if (t->antipodal && t->memory == CONV_TUNED_MEMORY)
        fill_tuned(a, t);
    for (size_t state = 0; state < t->states; state++)
        t->low_place[conv_place(state, t->states)] = (uint8_t)conv_place(state / 2, t->states);
    t->input_taps = p.feedback ? bits_reverse(p.feedback, length) : 1;
    return t->input_taps == 1 || fill_circulation(a, t, polynomials->feedback) ? t : NULL;
}

void conv_input_to_cells(const conv_trellis *trellis, uint8_t *bits)
{
    if (trellis->input_taps == 1)
        return;
    unsigned state = 0;
    for (size_t i = 0; i < trellis->steps; i++)
        state = feed_back(trellis, state, bits[i]);
    state = trellis->circulation[state];
    for (size_t i = 0; i < trellis->steps; i++) {
        state = feed_back(trellis, state, bits[i]);
        bits[i] = state % 2;
    }
}

void conv_cells_to_input(const conv_trellis *trellis, uint8_t *bits)
{
    if (trellis->input_taps == 1)
        return;
    unsigned contents =
        (unsigned)bits_read(bits + trellis->steps - trellis->memory, trellis->memory);
    for (size_t i = 0; i < trellis->steps; i++) {
        contents = 2 * contents + bits[i];
        bits[i] = (uint8_t)__builtin_parity(contents & trellis->input_taps);
    }
}

void conv_encode(const conv_trellis *trellis, const uint8_t *bits, uint8_t *coded)
{
    const size_t last = trellis->steps - 1, outputs = trellis->outputs;
    const size_t mask = 2 * trellis->states - 1;
    size_t contents = bits_read(bits + trellis->steps - trellis->memory, trellis->memory);
    /* A whole row is one store, and the next step overwrites its excess. */
#pragma GCC unroll 4
    for (size_t i = 0; i < last; i++) {
        contents = 2 * contents + bits[i];
        memcpy(coded + i * outputs, trellis->sent[contents & mask], CONV_MAX_OUTPUTS);
    }
    memcpy(coded + last * outputs, trellis->sent[(2 * contents + bits[last]) & mask], outputs);
}

unsigned conv_state_before(const conv_trellis *trellis, const uint64_t *word, size_t step)
{
    unsigned state = 0;
    for (size_t age = trellis->memory; age; age--)
        state = 2 * state + conv_word_bit(word, (step < age ? step + trellis->steps : step) - age);
    return state;
}
