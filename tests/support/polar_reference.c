/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/polar_reference.h"

#include "polar/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void reference_transform(uint8_t *bits, size_t n)
{
    for (size_t span = 1; span < n; span *= 2)
        for (size_t i = 0; i < n; i++)
            if (!(i & span))
                bits[i] ^= bits[i + span];
}

void reference_encode(const polar_code *code, const uint8_t *information, const uint8_t *frozen,
                      uint8_t *codeword)
{
    for (size_t i = 0; i < code->n; i++) {
        codeword[i] = code->roles[i] == POLAR_INFORMATION        ? *information++
                      : code->roles[i] == POLAR_FROZEN && frozen ? frozen[i]
                                                                 : 0;
        for (size_t j = i % 5; code->roles[i] == POLAR_PARITY && j < i; j += 5)
            codeword[i] ^= code->roles[j] == POLAR_INFORMATION && codeword[j];
    }
    reference_transform(codeword, code->n);
}

typedef struct {
    float metric;
    uint16_t parent;
    uint8_t bit, sums;
} path;

typedef struct {
    const polar_code *code;
    size_t list, count;
    bool exact;
    path paths[POLAR_MAX_LIST];
} decoder;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

static float correction(const decoder *d, float x)
{
    return d->exact ? log1pf(expf(-fabsf(x))) : 0;
}

static float xor_llr(const decoder *d, float a, float b)
{
    const float least = fabsf(a) < fabsf(b) ? fabsf(a) : fabsf(b);
    return copysignf(least, -a * b) + correction(d, a - b) - correction(d, a + b);
}

static int by_metric(const void *first, const void *second)
{
    const path *a = first, *b = second;
    if (a->metric != b->metric)
        return a->metric < b->metric ? -1 : 1;
    return (2 * a->parent + a->bit) - (2 * b->parent + b->bit);
}

static void decide_bit(decoder *d, size_t position, const float *llrs, uint8_t *bits,
                       uint16_t *origin)
{
    const polar_role role = d->code->roles[position];
    path next[2 * POLAR_MAX_LIST];
    size_t count = 0;
    for (size_t p = 0; p < d->count; p++)
        for (uint8_t bit = 0; bit < 2; bit++) {
            const uint8_t sums = d->paths[p].sums;
            if (role != POLAR_INFORMATION &&
                bit != (role == POLAR_PARITY && sums >> position % 5 & 1))
                continue;
            const float cost = (bit != (llrs[p] > 0) ? fabsf(llrs[p]) : 0) + correction(d, llrs[p]);
            next[count++] = (path){d->paths[p].metric + cost, (uint16_t)p, bit,
                                   sums ^ (role == POLAR_INFORMATION && bit) << position % 5};
        }
    if (role == POLAR_INFORMATION || position + 1 == d->code->n)
        qsort(next, count, sizeof *next, by_metric);
    d->count = size_min(count, d->list);
    for (size_t p = 0; p < count && p < d->list; p++) {
        d->paths[p] = next[p];
        bits[p] = next[p].bit;
        origin[p] = next[p].parent;
    }
}

/* `llrs` and `words` have `size` entries a path. `origin` gives each survivor's row of `llrs`. */
static void decode_node(decoder *d, size_t first, size_t size, const float *llrs, uint8_t *words,
                        uint16_t *origin)
{
    if (size == 1) {
        decide_bit(d, first, llrs, words, origin);
        return;
    }
    const size_t half = size / 2;
    float *child = allocate(d->list * half, sizeof *child);
    uint8_t *left = allocate(d->list, size), *right = left + d->list * half;
    uint16_t *from_left = allocate(2 * d->list, sizeof *from_left),
             *from_right = from_left + d->list;
    for (size_t p = 0; p < d->count; p++)
        for (size_t i = 0; i < half; i++)
            child[p * half + i] = xor_llr(d, llrs[p * size + i], llrs[p * size + half + i]);
    decode_node(d, first, half, child, left, from_left);
    for (size_t p = 0; p < d->count; p++) {
        const float *row = llrs + from_left[p] * size;
        for (size_t i = 0; i < half; i++)
            child[p * half + i] = row[half + i] + (float)(1 - 2 * left[p * half + i]) * row[i];
    }
    decode_node(d, first + half, half, child, right, from_right);
    for (size_t p = 0; p < d->count; p++) {
        origin[p] = from_left[from_right[p]];
        for (size_t i = 0; i < half; i++)
            words[p * size + i] = left[from_right[p] * half + i] ^ right[p * half + i];
        memcpy(words + p * size + half, right + p * half, half);
    }
    free(child);
    free(left);
    free(from_left);
}

size_t reference_decode(const polar_code *code, const float *llrs, size_t list, bool exact,
                        uint8_t *candidates)
{
    decoder d = {.code = code, .list = list, .count = 1, .exact = exact};
    uint8_t *words = allocate(list, code->n);
    uint16_t origin[POLAR_MAX_LIST];
    decode_node(&d, 0, code->n, llrs, words, origin);
    for (size_t p = 0; p < d.count; p++) {
        uint8_t *u = words + p * code->n;
        reference_transform(u, code->n);
        for (size_t i = 0; i < code->n; i++)
            if (code->roles[i] == POLAR_INFORMATION)
                *candidates++ = u[i];
    }
    free(words);
    return d.count;
}
