/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Successive cancellation of a difference that is zero wherever the signal is not erased. Each
 * blind bit becomes a variable, every other value is a sum of variables (a mask), and each frozen
 * bit that is not blind gives an equation among them. */
#include "polar/twins.h"

#include <string.h>

#define ERASED (UINT32_C(1) << POLAR_MOST_BLIND)

struct polar_twins {
    size_t n;
    uint32_t *values;      /* a node of s positions has its own at s to 2s - 1 */
    uint32_t *partial;     /* the partial sums, in place */
    uint32_t *information; /* of the segment */

    const uint8_t *tree;
    size_t bits;
    unsigned variables;
    uint32_t equations[POLAR_MOST_BLIND]; /* by their highest variable */
    uint32_t parities[POLAR_PARITY_PERIOD];
};

polar_twins *polar_twins_create(arena *a, const polar_code *code)
{
    polar_twins *t = ARENA_NEW(a, polar_twins, 1);
    if (t)
        *t = (polar_twins){.n = code->n,
                           .values = ARENA_NEW(a, uint32_t, 2 * code->n),
                           .partial = ARENA_NEW(a, uint32_t, code->n),
                           .information = ARENA_NEW(a, uint32_t, code->k)};
    return t;
}

static void require_zero(polar_twins *t, uint32_t sum)
{
    while (sum) {
        uint32_t *equation = &t->equations[31 - __builtin_clz(sum)];
        if (!*equation)
            *equation = sum;
        sum ^= *equation;
    }
}

static uint32_t follow_bit(polar_twins *t, size_t position, uint32_t value)
{
    const polar_node kind = t->tree[t->n + position];
    uint32_t *parity = &t->parities[position % POLAR_PARITY_PERIOD];
    if (kind == NODE_FROZEN || kind == NODE_PARITY_BIT) {
        const uint32_t fixed = kind == NODE_PARITY_BIT ? *parity : 0;
        if (value != ERASED)
            require_zero(t, value ^ fixed);
        return fixed;
    }
    if (value == ERASED)
        value = UINT32_C(1) << t->variables++;
    *parity ^= value;
    return t->information[t->bits++] = value;
}

static void follow_node(polar_twins *t, size_t node, size_t size)
{
    const size_t first = node * size - t->n;
    uint32_t *partial = t->partial + first;
    if (t->tree[node] == NODE_BEYOND)
        return;
    if (size == 1) {
        *partial = follow_bit(t, first, t->values[1]);
        return;
    }
    const size_t half = size / 2;
    const uint32_t *a = t->values + size, *b = a + half;
    uint32_t *child = t->values + half;
    for (size_t i = 0; i < half; i++)
        child[i] = (a[i] | b[i]) & ERASED ? ERASED : a[i] ^ b[i];
    follow_node(t, 2 * node, half);
    for (size_t i = 0; i < half; i++)
        child[i] = b[i] == ERASED && a[i] != ERASED ? a[i] ^ partial[i] : b[i];
    follow_node(t, 2 * node + 1, half);
    for (size_t i = 0; i < half; i++)
        partial[i] ^= partial[half + i];
}

unsigned polar_twins_find(polar_twins *t, const uint8_t *tree, const int8_t *soft)
{
    t->tree = tree;
    t->bits = t->variables = 0;
    memset(t->equations, 0, sizeof t->equations);
    memset(t->parities, 0, sizeof t->parities);
    for (size_t i = 0; i < t->n; i++)
        t->values[t->n + i] = soft[i] ? 0 : ERASED;
    follow_node(t, 1, t->n);
    unsigned dimension = 0;
    for (unsigned i = 0; i < t->variables; i++)
        dimension += !t->equations[i];
    return dimension;
}

/* The bits of `number` are the free variables, and the equations give the rest from the lowest up.
 */
void polar_twins_get(const polar_twins *t, uint32_t number, const uint8_t *bits, uint8_t *twin)
{
    uint32_t solution = 0;
    for (unsigned i = 0; i < t->variables; i++) {
        if (t->equations[i]) {
            solution |= (uint32_t)__builtin_parity(t->equations[i] & solution) << i;
        } else {
            solution |= (number & 1) << i;
            number >>= 1;
        }
    }
    for (size_t i = 0; i < t->bits; i++)
        twin[i] = bits[i] ^ __builtin_parity(t->information[i] & solution);
}
