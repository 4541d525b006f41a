/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lanes are a group's rows, whose beliefs are gathered and scattered one by one. */
#include "ldpc/check.h"
#include "ldpc/sparse_decoder.h"

SIMD_INLINE void update_group(const check_constants *k, const sparse_decoder *d,
                              const uint16_t *restrict columns, int8_t *messages, size_t rows,
                              size_t weight)
{
    int8_t *restrict beliefs = d->beliefs, *restrict work = d->work;
    check c = check_start(k, weight, NULL, -1);
    for (size_t i = 0; i < weight; i++) {
        vi8 v = {0};
        UNROLL
        for (size_t lane = 0; lane < SPARSE_LANES; lane++)
            v[lane] = beliefs[columns[i * rows + lane]]; /* spare lanes read the next columns */
        v = vi8_subs(v, vi8_load(messages + i * rows));
        vi8_store(work + i * VECTOR_BYTES, check_take(k, CHECK_BOX_PLUS, &c, v));
    }
    const check_replies r = check_reply(k, CHECK_BOX_PLUS, c);
    const vi8 following = vi8_load(messages + weight * rows);
    for (size_t i = 0; i < weight; i++)
        check_answer(k, r, vi8_load(work + i * VECTOR_BYTES), 0, messages + i * rows,
                     work + i * VECTOR_BYTES);
    vi8_store(messages + weight * rows, following);
    for (size_t i = 0; i < weight; i++)
        for (size_t lane = 0; lane < rows; lane++)
            beliefs[columns[i * rows + lane]] = work[i * VECTOR_BYTES + lane];
}

static void iterate(const sparse_decoder *d)
{
    const check_constants k = constants_for(CHECK_BOX_PLUS);
    size_t edge = 0;
    for (const sparse_group *g = d->groups; g < d->groups + d->group_count; g++) {
        if (g->rows == SPARSE_LANES)
            update_group(&k, d, d->columns + edge, d->messages + edge, SPARSE_LANES, g->weight);
        else
            update_group(&k, d, d->columns + edge, d->messages + edge, g->rows, g->weight);
        edge += g->rows * g->weight;
    }
}

const sparse_kernels KERNEL(sparse_ops) = {iterate};
