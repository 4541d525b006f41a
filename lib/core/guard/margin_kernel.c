/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lanes are the turns of a word, so one saturating int8 addition a position serves 32 of them.
 * Saturation hides only sums that are far too large to matter. */
#include "guard/margin.h"
#include "simd/simd.h"

static margin_moments agree(const int8_t *soft, const uint8_t *word, size_t n, int8_t *agreement)
{
    vi32 sum = {0}, squares = {0};
    vu64 certain = {0};
    for (size_t i = 0; i < n; i += VECTOR_BYTES) {
        const vi8 bits = vi8_load(word + i) & 1;
        const vi8 v = vi8_sign(vi8_load(soft + i), bits + bits - 1);
        const vi8 full = vi8_eq(vi8_abs(v), vi8_splat(MARGIN_LIMIT));
        const vi16 pairs = (vi16)(v & ~full);
        const vi16 even = (vi16)((vu16)pairs << 8) >> 8, odd = pairs >> 8;
        vi8_store(agreement + i, v);
        sum += vi16_dot(even + odd, vi16_splat(1));
        squares += vi16_dot(even, even) + vi16_dot(odd, odd);
        certain += vi8_sumsu(full & 1);
    }
    margin_moments moments = {0, 0, (int64_t)vu64_total(certain)};
    for (int lane = 0; lane < 8; lane++) {
        moments.sum += sum[lane];
        moments.squares += squares[lane];
    }
    return moments;
}

static void double_blocks(const int8_t *agreement, size_t n, size_t z, int8_t *doubled)
{
    for (size_t block = 0; block < n; block += z)
        for (size_t copy = 0; copy < 2; copy++, doubled += z)
            for (size_t i = 0; i < z; i += VECTOR_BYTES)
                vi8_store(doubled + i, vi8_load(agreement + block + i));
}

/* Two sums halve the chain of dependent additions. */
SIMD_INLINE vi8 sum_word(const int8_t *from, const uint32_t *offsets, size_t ones)
{
    vi8 even = ones % 2 ? vi8_load(from + offsets[ones - 1]) : vi8_splat(0), odd = {0};
    for (size_t i = 0; i + 1 < ones; i += 2) {
        even = vi8_adds(even, vi8_load(from + offsets[i]));
        odd = vi8_adds(odd, vi8_load(from + offsets[i + 1]));
    }
    return vi8_adds(even, odd);
}

static int least_sum(const int8_t *doubled, size_t z, const uint32_t *words, size_t count)
{
    vi8 least = vi8_splat(INT8_MAX);
    for (size_t turn = 0; turn < z; turn += VECTOR_BYTES) {
        vi8 here = least;
        const uint32_t *word = words;
        for (size_t i = 0; i < count; i++, word += 1 + *word)
            here = vi8_min(here, sum_word(doubled + turn, word + 1, *word));
        const uint32_t turns = z - turn < VECTOR_BYTES ? (1u << (z - turn)) - 1 : UINT32_MAX;
        least = vi8_select(vi8_from_bits(turns), here, least);
    }
    const vu16 pairs = (vu16)(least ^ INT8_MIN);
    return vi16_leastu(vi16_min((vi16)(pairs >> 8), (vi16)(pairs & 0xff))) + INT8_MIN;
}

const margin_kernels KERNEL(margin_ops) = {agree, double_blocks, least_sum};
