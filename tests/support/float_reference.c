/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/float_reference.h"

#include <math.h>
#include <stdlib.h>

#define STATES 64

static double half_tanh(double llr)
{
    const double t = tanh(-llr / 2);
    return fabs(t) < 1e-30 ? 1e-30 : t;
}

static void update_row(const uint16_t *columns, size_t count, double *llrs, double *messages)
{
    double product = 1;
    for (size_t i = 0; i < count; i++) {
        llrs[columns[i]] -= messages[i];
        product *= messages[i] = half_tanh(llrs[columns[i]]);
    }
    for (size_t i = 0; i < count; i++) {
        messages[i] = -2 * atanh(fmax(fmin(product / messages[i], 1 - 1e-15), 1e-15 - 1));
        llrs[columns[i]] += messages[i];
    }
}

bool reference_sum_product(const ldpc_matrix *h, double *llrs, int iterations)
{
    double *messages = calloc(lists_total(&h->rows), sizeof *messages);
    uint8_t *word = calloc(h->columns.count, 1);
    bool found = false;
    while (messages && word && !found && iterations--) {
        for (size_t row = 0; row < h->rows.count; row++)
            update_row(list_items(&h->rows, row), list_size(&h->rows, row), llrs,
                       messages + h->rows.start[row]);
        for (size_t i = 0; i < h->columns.count; i++)
            word[i] = llrs[i] > 0;
        found = matrix_accepts(h, word);
    }
    free(messages);
    free(word);
    return found;
}

typedef struct {
    double metric;
    uint64_t bits;
} survivor;

static void step(const survivor *from, const float *llrs, survivor *to)
{
    double gains[8];
    for (int out = 0; out < 8; out++)
        gains[out] = (double)llrs[0] * (out & 1) + (double)llrs[1] * (out >> 1 & 1) +
                     (double)llrs[2] * (out >> 2);
    for (unsigned reg = 0; reg < 2 * STATES; reg++) {
        const survivor old = from[reg % STATES];
        const double metric =
            old.metric + gains[__builtin_parity(reg & 0133) | __builtin_parity(reg & 0171) << 1 |
                               __builtin_parity(reg & 0165) << 2];
        if (reg % 2 == 0 || metric > to[reg / 2].metric)
            to[reg / 2] = (survivor){metric, old.bits << 1 | reg / STATES};
    }
}

uint64_t reference_tail_biting(const float *llrs, size_t steps)
{
    survivor best = {-INFINITY, 0}, paths[2][STATES];
    for (size_t start = 0; start < STATES; start++) {
        for (size_t state = 0; state < STATES; state++)
            paths[0][state] = (survivor){state == start ? 0 : -INFINITY, 0};
        for (size_t t = 0; t < steps; t++)
            step(paths[t % 2], llrs + 3 * t, paths[1 - t % 2]);
        best = paths[steps % 2][start].metric > best.metric ? paths[steps % 2][start] : best;
    }
    return best.bits;
}
