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
AVX512_BINARY(vi32_min, vi32, min_epi32)
AVX512_BINARY(vi32_max, vi32, max_epi32)

SIMD_INLINE vf32 vf32_min(vf32 a, vf32 b) { return (vf32)M512(min_ps)(a, b); }
SIMD_INLINE vf32 vf32_max(vf32 a, vf32 b) { return (vf32)M512(max_ps)(a, b); }
SIMD_INLINE vi32 vf32_eq(vf32 a, vf32 b) { return a == b; }
SIMD_INLINE vi32 vf32_gt(vf32 a, vf32 b) { return a > b; }
SIMD_INLINE vf32 vf32_from_int(vi32 v) { return __builtin_convertvector(v, vf32); }
SIMD_INLINE uint32_t vi32_signs(vi32 v) { return M512(cmpgt_epi32_mask)((m512){0}, (m512)v); }
SIMD_INLINE vi8 vi16_pack(vi16 a, vi16 b) { return (vi8)M512(packs_epi16)((m512)a, (m512)b); }
SIMD_INLINE vi16 vi32_pack(vi32 a, vi32 b) { return (vi16)M512(packs_epi32)((m512)a, (m512)b); }
SIMD_INLINE vu64 vi8_sumsu(vi8 v) { return (vu64)M512(sad_epu8)((m512)v, (m512){0}); }

SIMD_INLINE lane_bits vi8_signs(vi8 v) { return M512(movepi8_mask)((m512)v); }
SIMD_INLINE vi8 vi8_from_bits(lane_bits bits) { return (vi8)M512(movm_epi8)(bits); }

typedef lane_bits lane_mask;
SIMD_INLINE lane_mask mask_of(lane_bits bits) { return bits; }

SIMD_INLINE vi8 vi8_subs_in(lane_mask lanes, vi8 a, vi8 b)
{
    return (vi8)M512(mask_subs_epi8)((m512)a, lanes, (m512)a, (m512)b);
}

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

SIMD_INLINE vi8 vi8_times_sign(vi8 v, vi8 signs) { return vi8_negate_where(signs, v); }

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

#ifdef PHYFEC_EMULATE_AVX512 /* SIMDe 0.7 has neither */
SIMD_INLINE vi32 vf32_round(vf32 v)
{
    vi32 rounded;
    for (int i = 0; i < 16; i++)
        rounded[i] = _mm_cvtss_si32(_mm_set_ss(v[i]));
    return rounded;
}

SIMD_INLINE vi32 vi32_load_int8(const int8_t *from)
{
    vi32 wide;
    for (int i = 0; i < 16; i++)
        wide[i] = from[i];
    return wide;
}
#else
SIMD_INLINE vi32 vf32_round(vf32 v) { return (vi32)_mm512_cvtps_epi32(v); }

SIMD_INLINE vi32 vi32_load_int8(const int8_t *from)
{
    return (vi32)_mm512_cvtepi8_epi32(_mm_loadu_si128((const void *)from));
}
#endif

SIMD_INLINE vi8 vi32_narrow(const vi32 v[4])
{
    const vi32 packed = (vi32)vi16_pack(vi32_pack(v[0], v[1]), vi32_pack(v[2], v[3]));
    return (vi8)VECTOR_SHUFFLE(vi32, packed, packed, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7,
                               11, 15);
}

SIMD_INLINE uint64_t vu64_total(vu64 v)
{
    v += VECTOR_SHUFFLE(vu64, v, v, 4, 5, 6, 7, 0, 1, 2, 3);
    v += VECTOR_SHUFFLE(vu64, v, v, 2, 3, 0, 1, 6, 7, 4, 5);
    return v[0] + v[1];
}

/* That of the sum of the two halves. */
SIMD_INLINE float vf32_total(vf32 v)
{
    v += (vf32)VECTOR_SHUFFLE(vu64, (vu64)v, (vu64)v, 4, 5, 6, 7, 0, 1, 2, 3);
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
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
    const vi16 lanes = vi16_lane_numbers(), places = lanes >> 1 | (lanes & 1) << 5;
    out[0] = (vi16)M512(permutex2var_epi16)((m512)a, (m512)places, (m512)b);
    out[1] = (vi16)M512(permutex2var_epi16)((m512)a, (m512)(places + 16), (m512)b);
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
