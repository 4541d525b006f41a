/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/gf2.h"
#include "simd/simd.h"

static void eliminate(const uint64_t *row, size_t words, size_t bit, uint64_t *rows, size_t count,
                      size_t stride)
{
    /* Which rows have the bit cannot be predicted, so they are found 64 at a time, unbranched. */
    for (size_t first = 0; first < count; first += 64) {
        uint64_t found = 0;
        for (size_t i = size_min(64, count - first); i--;)
            found = found << 1 | gf2_get(rows + (first + i) * stride, bit);
        for (; found; found &= found - 1) {
            uint64_t *to = rows + (first + (size_t)__builtin_ctzll(found)) * stride;
            for (size_t i = 0; i < words; i += GF2_STEP)
                vu64_store(to + i, vu64_load(to + i) ^ vu64_load(row + i));
        }
    }
}

static bool dot(const uint64_t *a, const uint64_t *b, size_t words)
{
    vu64 sum = {0};
    for (size_t i = 0; i < words; i += GF2_STEP)
        sum ^= vu64_load(a + i) & vu64_load(b + i);
    return __builtin_parityll(sum[0] ^ sum[1] ^ sum[2] ^ sum[3]);
}

static size_t distance(const uint64_t *a, const uint64_t *b, size_t words)
{
    size_t sum = 0;
    for (size_t i = 0; i < words; i++)
        sum += (size_t)__builtin_popcountll(a[i] ^ b[i]);
    return sum;
}

const gf2_kernels KERNEL(gf2_ops) = {eliminate, dot, distance};
