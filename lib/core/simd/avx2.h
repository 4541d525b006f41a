/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The AVX2 set. generic.h says what each operation means. Include simd/simd.h instead. */
#ifndef PHYFEC_SIMD_AVX2_H
#define PHYFEC_SIMD_AVX2_H

#include <immintrin.h>

#define KERNEL(name) name##_avx2

#define AVX2_UNARY(name, out, in, op)                                                              \
    SIMD_INLINE out name(in v) { return (out)_mm256_##op((__m256i)v); }
#define AVX2_BINARY_TO(name, out, in, op)                                                          \
    SIMD_INLINE out name(in a, in b) { return (out)_mm256_##op((__m256i)a, (__m256i)b); }
#define AVX2_BINARY(name, type, op) AVX2_BINARY_TO(name, type, type, op)

AVX2_BINARY(vi8_adds, vi8, adds_epi8)
AVX2_BINARY(vi8_subs, vi8, subs_epi8)
AVX2_BINARY(vi8_addsu, vi8, adds_epu8)
AVX2_BINARY(vi8_subsu, vi8, subs_epu8)
AVX2_BINARY(vi8_avgu, vi8, avg_epu8)
AVX2_BINARY(vi8_min, vi8, min_epi8)
AVX2_BINARY(vi8_max, vi8, max_epi8)
AVX2_BINARY(vi8_minu, vi8, min_epu8)
AVX2_BINARY(vi8_maxu, vi8, max_epu8)
AVX2_BINARY(vi8_eq, vi8, cmpeq_epi8)
AVX2_BINARY(vi8_gt, vi8, cmpgt_epi8)
AVX2_BINARY(vi8_sign, vi8, sign_epi8)
AVX2_BINARY(vi8_lookup, vi8, shuffle_epi8)
AVX2_BINARY(vi8_zip_low, vi8, unpacklo_epi8)
AVX2_BINARY(vi8_zip_high, vi8, unpackhi_epi8)
AVX2_BINARY(vi16_adds, vi16, adds_epi16)
AVX2_BINARY(vi16_subs, vi16, subs_epi16)
AVX2_BINARY(vi16_addsu, vi16, adds_epu16)
AVX2_BINARY(vi16_subsu, vi16, subs_epu16)
AVX2_BINARY(vi16_min, vi16, min_epi16)
AVX2_BINARY(vi16_max, vi16, max_epi16)
AVX2_BINARY(vi16_minu, vi16, min_epu16)
AVX2_BINARY(vi16_maxu, vi16, max_epu16)
AVX2_BINARY(vi16_eq, vi16, cmpeq_epi16)
AVX2_BINARY(vi16_gt, vi16, cmpgt_epi16)
AVX2_BINARY(vi16_sign, vi16, sign_epi16)
AVX2_BINARY(vi16_scale, vi16, mulhrs_epi16)
AVX2_BINARY(vi16_zip_low, vi16, unpacklo_epi16)
AVX2_BINARY(vi16_zip_high, vi16, unpackhi_epi16)
AVX2_BINARY(vi32_min, vi32, min_epi32)
AVX2_BINARY(vi32_max, vi32, max_epi32)
AVX2_BINARY(vi32_eq, vi32, cmpeq_epi32)
AVX2_BINARY(vi32_gt, vi32, cmpgt_epi32)
AVX2_BINARY(vi32_permute, vi32, permutevar8x32_epi32)
AVX2_BINARY_TO(vi16_dot, vi32, vi16, madd_epi16)
AVX2_BINARY_TO(vi16_pack, vi8, vi16, packs_epi16)
AVX2_BINARY_TO(vi32_pack, vi16, vi32, packs_epi32)
AVX2_UNARY(vi8_abs, vi8, vi8, abs_epi8)
AVX2_UNARY(vi16_abs, vi16, vi16, abs_epi16)
AVX2_UNARY(vi8_signs, uint32_t, vi8, movemask_epi8)
AVX2_UNARY(vf32_from_int, vf32, vi32, cvtepi32_ps)

SIMD_INLINE vf32 vf32_min(vf32 a, vf32 b) { return _mm256_min_ps(a, b); }
SIMD_INLINE vf32 vf32_max(vf32 a, vf32 b) { return _mm256_max_ps(a, b); }
SIMD_INLINE vi32 vf32_eq(vf32 a, vf32 b) { return (vi32)_mm256_cmp_ps(a, b, _CMP_EQ_OQ); }
SIMD_INLINE vi32 vf32_gt(vf32 a, vf32 b) { return (vi32)_mm256_cmp_ps(a, b, _CMP_GT_OQ); }
SIMD_INLINE vi32 vf32_round(vf32 v) { return (vi32)_mm256_cvtps_epi32(v); }
SIMD_INLINE vf32 vf32_sqrt(vf32 v) { return _mm256_sqrt_ps(v); }
SIMD_INLINE uint32_t vi32_signs(vi32 v) { return (uint32_t)_mm256_movemask_ps((__m256)v); }

SIMD_INLINE vi8 vi8_select(vi8 mask, vi8 set, vi8 clear)
{
    return (vi8)_mm256_blendv_epi8((__m256i)clear, (__m256i)set, (__m256i)mask);
}

SIMD_INLINE vi16 vi8_pair_sums(vi8 v)
{
    return (vi16)_mm256_maddubs_epi16(_mm256_set1_epi8(1), (__m256i)v);
}

SIMD_INLINE vu64 vi8_sumsu(vi8 v)
{
    return (vu64)_mm256_sad_epu8((__m256i)v, _mm256_setzero_si256());
}

SIMD_INLINE uint16_t vi16_leastu(vi16 v)
{
    const __m128i half =
        _mm_min_epu16(_mm256_castsi256_si128((__m256i)v), _mm256_extracti128_si256((__m256i)v, 1));
    return (uint16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(half));
}

/* Only this set has it: the XOR of the carry-less products of like lanes. */
#define SIMD_HAS_CARRYLESS
typedef uint64_t word_pair __attribute__((vector_size(16)));
SIMD_INLINE word_pair carryless_dot(word_pair a, word_pair b)
{
    return (word_pair)(_mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x00) ^
                       _mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x11));
}

SIMD_INLINE vi8 vi8_load_twice(const void *from)
{
    return (vi8)_mm256_broadcastsi128_si256(_mm_loadu_si128(from));
}

SIMD_INLINE vi16 vi16_load_int8(const int8_t *from)
{
    return (vi16)_mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)from));
}

SIMD_INLINE vi32 vi32_load_int8(const int8_t *from)
{
    return (vi32)_mm256_cvtepi8_epi32(_mm_loadu_si64(from));
}

#endif
