/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The AVX-512 set (F, BW, VL and VBMI), with the operations that the wide kernels use. generic.h
 * and derived.h say what each means; what works "within each half" there works within each 16
 * bytes. Include simd/simd.h instead. */
#ifndef PHYFEC_SIMD_AVX512_H
#define PHYFEC_SIMD_AVX512_H

#ifdef PHYFEC_EMULATE_AVX512
#include <simde/x86/avx512.h>
#define M512(op) simde_mm512_##op
typedef simde__m512i m512;
#else
#include <immintrin.h>
#define M512(op) _mm512_##op
typedef __m512i m512;
#endif

#define KERNEL(name) name##_avx512

#define AVX512_BINARY(name, type, op)                                                              \
    SIMD_INLINE type name(type a, type b) { return (type)M512(op)((m512)a, (m512)b); }

/* The operations on lanes of so many bits. */
#define AVX512_LANES(type, bits)                                                                   \
    AVX512_BINARY(type##_adds, type, adds_epi##bits)                                               \
    AVX512_BINARY(type##_subs, type, subs_epi##bits)                                               \
    AVX512_BINARY(type##_addsu, type, adds_epu##bits)                                              \
    AVX512_BINARY(type##_subsu, type, subs_epu##bits)                                              \
    AVX512_BINARY(type##_min, type, min_epi##bits)                                                 \
    AVX512_BINARY(type##_max, type, max_epi##bits)                                                 \
    AVX512_BINARY(type##_minu, type, min_epu##bits)                                                \
    AVX512_BINARY(type##_maxu, type, max_epu##bits)                                                \
    SIMD_INLINE type type##_eq(type a, type b) { return (type)(a == b); }                          \
    SIMD_INLINE type type##_gt(type a, type b) { return (type)(a > b); }                           \
    SIMD_INLINE type type##_abs(type v) { return (type)M512(abs_epi##bits)((m512)v); }

AVX512_LANES(vi8, 8)
AVX512_LANES(vi16, 16)
AVX512_BINARY(vi16_scale, vi16, mulhrs_epi16)
AVX512_BINARY(vi8_avgu, vi8, avg_epu8)
AVX512_BINARY(vi8_lookup, vi8, shuffle_epi8)
AVX512_BINARY(vi8_zip_low, vi8, unpacklo_epi8)
AVX512_BINARY(vi8_zip_high, vi8, unpackhi_epi8)

SIMD_INLINE lane_bits vi8_signs(vi8 v) { return M512(movepi8_mask)((m512)v); }
SIMD_INLINE vi8 vi8_from_bits(lane_bits bits) { return (vi8)M512(movm_epi8)(bits); }

SIMD_INLINE vi8 vi8_select(vi8 mask, vi8 set, vi8 clear)
{
    return (vi8)M512(mask_blend_epi8)(vi8_signs(mask), (m512)clear, (m512)set);
}

SIMD_INLINE vi8 vi8_if_equal(vi8 a, vi8 b, vi8 same, vi8 other)
{
    return (vi8)M512(mask_blend_epi8)(M512(cmpeq_epi8_mask)((m512)a, (m512)b), (m512)other,
                                      (m512)same);
}

SIMD_INLINE vi8 vi8_negate_where(vi8 signs, vi8 v) { return vi8_select(signs, (vi8) - (vu8)v, v); }

SIMD_INLINE vi16 vi16_times_sign(vi16 v, vi16 signs)
{
    return (vi16)M512(mask_blend_epi16)(M512(movepi16_mask)((m512)signs), (m512)v,
                                        (m512) - (vu16)v);
}

SIMD_INLINE vi8 vi8_load_twice(const void *from)
{
    return (vi8)M512(broadcast_i32x4)(_mm_loadu_si128(from));
}

SIMD_INLINE vi8 vi8_load_tiles(const int8_t *from, size_t pitch)
{
    m512 tiles = (m512)vi8_load_twice(from);
    UNROLL
    for (int i = 1; i < 4; i++)
        tiles = M512(mask_broadcast_i32x4)(tiles, (uint16_t)(0xf << 4 * i),
                                           _mm_loadu_si128((const void *)(from + i * pitch)));
    return (vi8)tiles;
}

SIMD_INLINE vi16 vi16_load_int8(const int8_t *from)
{
    return (vi16)M512(cvtepi8_epi16)(_mm256_loadu_si256((const void *)from));
}

SIMD_INLINE byte_order byte_order_of(vi8 places)
{
    byte_order order;
    vi8_store(order.bytes, places);
    return order;
}

SIMD_INLINE vi8 vi8_load_ordered(const int8_t *from, const byte_order *order)
{
    return (vi8)M512(permutexvar_epi8)((m512)vi8_load(order->bytes), (m512)vi8_load(from));
}

SIMD_INLINE vi16 vi16_lane_numbers(void)
{
    return (vi16){0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                  16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
}

SIMD_INLINE void vi16_interleave(vi16 a, vi16 b, vi16 out[2])
{
    const vu64 low = (vu64)M512(unpacklo_epi16)((m512)a, (m512)b),
               high = (vu64)M512(unpackhi_epi16)((m512)a, (m512)b);
    out[0] = (vi16)VECTOR_SHUFFLE(vu64, low, high, 0, 1, 8, 9, 2, 3, 10, 11);
    out[1] = (vi16)VECTOR_SHUFFLE(vu64, low, high, 4, 5, 12, 13, 6, 7, 14, 15);
}

SIMD_INLINE vi8 vi8_load_32(const void *from)
{
    return (vi8)M512(broadcast_i64x4)(_mm256_loadu_si256(from));
}

/* Within each 32 bytes. */
SIMD_INLINE vi8 vi8_swap_halves(vi8 v)
{
    return (vi8)VECTOR_SHUFFLE(vu64, (vu64)v, (vu64)v, 2, 3, 0, 1, 6, 7, 4, 5);
}

#endif
