/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The NEON set (AArch64), two registers a vector. generic.h says what each operation means. Include
 * simd/simd.h instead. */
#ifndef PHYFEC_SIMD_NEON_H
#define PHYFEC_SIMD_NEON_H

#include <arm_neon.h>

#define KERNEL(name) name##_neon

typedef union {
    vi8 whole;
    int8x16_t half[2];
} neon_pair;

SIMD_INLINE int8x16_t neon_half(vi8 v, int index) { return (neon_pair){v}.half[index]; }

SIMD_INLINE vi8 neon_join(int8x16_t low, int8x16_t high)
{
    return (neon_pair){.half = {low, high}}.whole;
}

/* Defines `out name(in, in)`, each of whose halves is `value` of the arguments' halves a and b. */
#define NEON_BINARY_TO(name, out, in, half, value)                                                 \
    SIMD_INLINE int8x16_t name##_half(half a, half b) { return (int8x16_t)(value); }               \
    SIMD_INLINE out name(in a, in b)                                                               \
    {                                                                                              \
        return (out)neon_join(                                                                     \
            name##_half((half)neon_half((vi8)a, 0), (half)neon_half((vi8)b, 0)),                   \
            name##_half((half)neon_half((vi8)a, 1), (half)neon_half((vi8)b, 1)));                  \
    }
#define NEON_BINARY(name, type, half, op) NEON_BINARY_TO(name, type, type, half, op(a, b))
#define NEON_UNARY(name, out, in, half, op)                                                        \
    SIMD_INLINE out name(in v)                                                                     \
    {                                                                                              \
        return (out)neon_join((int8x16_t)op((half)neon_half((vi8)v, 0)),                           \
                              (int8x16_t)op((half)neon_half((vi8)v, 1)));                          \
    }

NEON_BINARY(vi8_adds, vi8, int8x16_t, vqaddq_s8)
NEON_BINARY(vi8_subs, vi8, int8x16_t, vqsubq_s8)
NEON_BINARY(vi8_addsu, vi8, uint8x16_t, vqaddq_u8)
NEON_BINARY(vi8_subsu, vi8, uint8x16_t, vqsubq_u8)
NEON_BINARY(vi8_avgu, vi8, uint8x16_t, vrhaddq_u8)
NEON_BINARY(vi8_min, vi8, int8x16_t, vminq_s8)
NEON_BINARY(vi8_max, vi8, int8x16_t, vmaxq_s8)
NEON_BINARY(vi8_minu, vi8, uint8x16_t, vminq_u8)
NEON_BINARY(vi8_maxu, vi8, uint8x16_t, vmaxq_u8)
NEON_BINARY(vi8_eq, vi8, int8x16_t, vceqq_s8)
NEON_BINARY(vi8_gt, vi8, int8x16_t, vcgtq_s8)
NEON_BINARY(vi8_zip_low, vi8, int8x16_t, vzip1q_s8)
NEON_BINARY(vi8_zip_high, vi8, int8x16_t, vzip2q_s8)
NEON_BINARY(vi16_adds, vi16, int16x8_t, vqaddq_s16)
NEON_BINARY(vi16_subs, vi16, int16x8_t, vqsubq_s16)
NEON_BINARY(vi16_addsu, vi16, uint16x8_t, vqaddq_u16)
NEON_BINARY(vi16_subsu, vi16, uint16x8_t, vqsubq_u16)
NEON_BINARY(vi16_min, vi16, int16x8_t, vminq_s16)
NEON_BINARY(vi16_max, vi16, int16x8_t, vmaxq_s16)
NEON_BINARY(vi16_minu, vi16, uint16x8_t, vminq_u16)
NEON_BINARY(vi16_maxu, vi16, uint16x8_t, vmaxq_u16)
NEON_BINARY(vi16_eq, vi16, int16x8_t, vceqq_s16)
NEON_BINARY(vi16_gt, vi16, int16x8_t, vcgtq_s16)
NEON_BINARY(vi16_scale, vi16, int16x8_t, vqrdmulhq_s16)
NEON_BINARY(vi16_zip_low, vi16, int16x8_t, vzip1q_s16)
NEON_BINARY(vi16_zip_high, vi16, int16x8_t, vzip2q_s16)
NEON_BINARY(vi32_min, vi32, int32x4_t, vminq_s32)
NEON_BINARY(vi32_max, vi32, int32x4_t, vmaxq_s32)
NEON_BINARY(vi32_eq, vi32, int32x4_t, vceqq_s32)
NEON_BINARY(vi32_gt, vi32, int32x4_t, vcgtq_s32)

/* Unsigned, so that the most negative value may wrap. */
NEON_BINARY_TO(vi8_sign, vi8, vi8, int8x16_t,
               vmulq_u8((uint8x16_t)a, vsubq_u8(vcltzq_s8(b), vcgtzq_s8(b))))
NEON_BINARY_TO(vi16_sign, vi16, vi16, int16x8_t,
               vmulq_u16((uint16x8_t)a, vsubq_u16(vcltzq_s16(b), vcgtzq_s16(b))))
SIMD_INLINE vi8 vi8_abs(vi8 v) { return vi8_minu(v, (vi8) - (vu8)v); }
SIMD_INLINE vi16 vi16_abs(vi16 v) { return vi16_minu(v, (vi16) - (vu16)v); }

NEON_BINARY_TO(vi8_lookup, vi8, vi8, uint8x16_t, vqtbl1q_u8(a, vandq_u8(b, vdupq_n_u8(0x8f))))
NEON_BINARY_TO(vi16_dot, vi32, vi16, int16x8_t,
               vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b)))
NEON_BINARY_TO(vi16_pack, vi8, vi16, int16x8_t, vqmovn_high_s16(vqmovn_s16(a), b))
NEON_BINARY_TO(vi32_pack, vi16, vi32, int32x4_t, vqmovn_high_s32(vqmovn_s32(a), b))

/* NEON's own min and max treat NaN and the sign of zero otherwise. */
NEON_BINARY_TO(vf32_min, vf32, vf32, float32x4_t, vbslq_f32(vcltq_f32(a, b), a, b))
NEON_BINARY_TO(vf32_max, vf32, vf32, float32x4_t, vbslq_f32(vcgtq_f32(a, b), a, b))
NEON_BINARY_TO(vf32_eq, vi32, vf32, float32x4_t, vceqq_f32(a, b))
NEON_BINARY_TO(vf32_gt, vi32, vf32, float32x4_t, vcgtq_f32(a, b))

SIMD_INLINE uint64x2_t neon_sums(uint8x16_t v) { return vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(v))); }

NEON_UNARY(vi8_pair_sums, vi16, vi8, int8x16_t, vpaddlq_s8)
NEON_UNARY(vi8_sumsu, vu64, vi8, uint8x16_t, neon_sums)
NEON_UNARY(vf32_round, vi32, vf32, float32x4_t, vcvtnq_s32_f32)
NEON_UNARY(vf32_sqrt, vf32, vf32, float32x4_t, vsqrtq_f32)
NEON_UNARY(vf32_from_int, vf32, vi32, int32x4_t, vcvtq_f32_s32)

SIMD_INLINE vi8 vi8_select(vi8 mask, vi8 set, vi8 clear)
{
    return clear ^ ((set ^ clear) & mask >> 7);
}

SIMD_INLINE vi32 vi32_permute(vi32 a, vi32 b)
{
    const int8x16x2_t table = {{neon_half((vi8)a, 0), neon_half((vi8)a, 1)}};
    const vi8 bytes = (vi8)((b & 7) * 0x04040404 + 0x03020100);
    return (vi32)neon_join(vqtbl2q_s8(table, (uint8x16_t)neon_half(bytes, 0)),
                           vqtbl2q_s8(table, (uint8x16_t)neon_half(bytes, 1)));
}

SIMD_INLINE uint32_t vi8_signs(vi8 v)
{
    const vi8 bits = v >> 7 & (vi8)vu64_splat(0x8040201008040201);
    uint8x16_t sums = vpaddq_u8((uint8x16_t)neon_half(bits, 0), (uint8x16_t)neon_half(bits, 1));
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32((uint32x4_t)vpaddq_u8(sums, sums), 0);
}

SIMD_INLINE uint32_t vi32_signs(vi32 v)
{
    const vi8 bits = (vi8)(v >> 31 & (vi32){1, 2, 4, 8, 16, 32, 64, 128});
    return vaddvq_u32((uint32x4_t)(neon_half(bits, 0) | neon_half(bits, 1)));
}

SIMD_INLINE uint16_t vi16_leastu(vi16 v)
{
    return vminvq_u16(
        vminq_u16((uint16x8_t)neon_half((vi8)v, 0), (uint16x8_t)neon_half((vi8)v, 1)));
}

SIMD_INLINE vi8 vi8_load_twice(const void *from)
{
    return neon_join(vld1q_s8(from), vld1q_s8(from));
}

SIMD_INLINE vi16 vi16_load_int8(const int8_t *from)
{
    const int8x16_t bytes = vld1q_s8(from);
    return (vi16)neon_join((int8x16_t)vmovl_s8(vget_low_s8(bytes)),
                           (int8x16_t)vmovl_high_s8(bytes));
}

SIMD_INLINE vi32 vi32_load_int8(const int8_t *from)
{
    const int16x8_t wide = vmovl_s8(vld1_s8(from));
    return (vi32)neon_join((int8x16_t)vmovl_s16(vget_low_s16(wide)),
                           (int8x16_t)vmovl_high_s16(wide));
}

#endif
