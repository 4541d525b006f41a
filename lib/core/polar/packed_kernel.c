/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A vector holds 256 positions. A butterfly pairs position i with i + span: spans below 32 are
 * shifts within a word, spans of 32 to 128 swap words, and longer ones pair whole vectors. */
#include "base/census.h"
#include "polar/packed.h"

#define WORD_LANES 8

SIMD_INLINE vu32 load_words(const uint32_t *from) { return (vu32)vi32_load(from); }
SIMD_INLINE void store_words(uint32_t *to, vu32 v) { vi32_store(to, (vi32)v); }

SIMD_INLINE vu32 partner_words(vu32 v, int span)
{
    return span == 1   ? VECTOR_SHUFFLE(vu32, v, v, 1, 0, 3, 2, 5, 4, 7, 6)
           : span == 2 ? VECTOR_SHUFFLE(vu32, v, v, 2, 3, 0, 1, 6, 7, 4, 5)
                       : (vu32)vi8_swap_halves((vi8)v);
}

SIMD_INLINE vu32 lower_words(int span)
{
    return (vu32)vi32_eq((vi32){0, 1, 2, 3, 4, 5, 6, 7} & span, vi32_splat(0));
}

static void transform(const uint32_t *in, size_t n, uint32_t *out)
{
    const size_t words = polar_words(n);
    for (size_t i = 0; i < words; i += WORD_LANES) {
        vu32 v = load_words(in + i);
        UNROLL
        for (int step = 0; step < 5; step++)
            v ^= v >> (1 << step) & polar_lower_bits(step);
        UNROLL
        for (int step = 0; step < 3; step++)
            v ^= partner_words(v, 1 << step) & lower_words(1 << step);
        store_words(out + i, v);
    }
    for (size_t span = WORD_LANES; span < words; span *= 2)
        for (size_t i = 0; i < words; i = (i + WORD_LANES + span) & ~span)
            store_words(out + i, load_words(out + i) ^ load_words(out + i + span));
}

static void scatter(const polar_selection *chosen, const uint8_t *bits, size_t n, uint32_t *words)
{
    for (size_t i = 0; i < ceil_div(n, 32); i++)
        words[i] = vi8_signs((vi8)((vu16)vi8_load(bits + chosen->before[i]) << 7));
    for (size_t i = 0; i < polar_words(n); i += WORD_LANES) {
        vu32 v = load_words(words + i);
        UNROLL
        for (int step = POLAR_MOVES - 1; step >= 0; step--)
            v ^= (v ^ v << (1 << step)) & load_words(chosen->moves[step] + i);
        store_words(words + i, v & load_words(chosen->mask + i));
    }
}

static void gather(const polar_selection *chosen, uint32_t *words, size_t n, uint8_t *bits)
{
    for (size_t i = 0; i < polar_words(n); i += WORD_LANES) {
        vu32 v = load_words(words + i) & load_words(chosen->mask + i);
        UNROLL
        for (int step = 0; step < POLAR_MOVES; step++) {
            const vu32 moving = v & load_words(chosen->moves[step] + i);
            v = (v ^ moving) | moving >> (1 << step);
        }
        store_words(words + i, v);
    }
    const uint32_t *before = chosen->before;
    UNROLL_BY(4)
    for (size_t i = 0; i < ceil_div(n, 32); i++)
        vi8_store(bits + before[i], vi8_from_bits(words[i]) & 1);
}

/* The earlier of two positions is lost if either value is, and the later only if both are. */
static void polarise_erasures(uint32_t *erased, size_t words)
{
    for (size_t span = words / 2; span >= WORD_LANES; span /= 2)
        for (size_t i = 0; i < words; i = (i + WORD_LANES + span) & ~span) {
            const vu32 low = load_words(erased + i), high = load_words(erased + i + span);
            store_words(erased + i, low | high);
            store_words(erased + i + span, low & high);
        }
    for (size_t i = 0; i < words; i += WORD_LANES) {
        vu32 v = load_words(erased + i);
        UNROLL
        for (int step = 2; step >= 0; step--) {
            const vu32 other = partner_words(v, 1 << step);
            v = (v & other) | ((v | other) & lower_words(1 << step));
        }
        UNROLL
        for (int step = 4; step >= 0; step--) {
            const vu32 moving = v >> (1 << step) & ~v & polar_lower_bits(step);
            v ^= moving | moving << (1 << step);
        }
        store_words(erased + i, v);
    }
}

static void find_blind(const int8_t *soft, size_t n, uint32_t *blind)
{
    const uint32_t in_use = n < 32 ? (1u << n) - 1 : UINT32_MAX;
    store_words(blind, (vu32){0});
    for (size_t i = 0; i < ceil_div(n, 32); i++)
        blind[i] = vi8_signs(vi8_eq(vi8_load(soft + 32 * i), vi8_splat(0))) & in_use;
    polarise_erasures(blind, polar_words(n));
}

static void to_llrs(const int8_t *soft, const uint32_t *known, size_t n, int8_t *llrs)
{
    for (size_t i = 0; i < n; i += 32)
        vi8_store(llrs + i, vi8_sign(vi8_load(soft + i), ~vi8_from_bits(known[i / 32]) | 1));
}

static polar_census survey(const int8_t *soft, size_t n)
{
    const census totals = census_of(soft, ceil_div(n, VECTOR_BYTES));
    return (polar_census){(uint32_t)vu64_total(totals.nonzero),
                          (uint32_t)vu64_total(totals.magnitude)};
}

SIMD_INLINE vi8 values_against(const int8_t *soft, const uint32_t *codeword, size_t word)
{
    const vi8 ones = vi8_from_bits(codeword[word]);
    return vi8_max((vi8_load(soft + 32 * word) ^ ones) - ones, vi8_splat(0));
}

static uint32_t magnitude_against(const int8_t *soft, const uint32_t *codeword, size_t n)
{
    vu64 against = {0};
    for (size_t i = 0; i < ceil_div(n, 32); i += 2)
        against += vi8_sumsu((vi8)((vu8)values_against(soft, codeword, i) +
                                   (vu8)values_against(soft, codeword, i + 1)));
    return (uint32_t)vu64_total(against);
}

const polar_packed_kernels KERNEL(polar_packed) = {transform,         scatter,    gather, survey,
                                                   magnitude_against, find_blind, to_llrs};
