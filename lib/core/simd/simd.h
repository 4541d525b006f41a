/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector layer. A kernel (a file named *_kernel.c) is written once against this header and
 * compiled once for each instruction set; simd/dispatch.h picks among the results.
 *
 * A vector is 32 bytes on every set, so layouts, rounding and ties are the same everywhere. The
 * types are the compiler's own vectors: + - * & | ^ ~ << >>, lane subscripts and casts work on
 * them directly. Signed + and - must not overflow; use the unsigned types to wrap. Every other
 * operation is in the set's header, and generic.h defines what each one means. */
#ifndef PHYFEC_SIMD_SIMD_H
#define PHYFEC_SIMD_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define VECTOR_BYTES 32

typedef int8_t vi8 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t vu8 __attribute__((vector_size(VECTOR_BYTES)));
typedef int16_t vi16 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t vu16 __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t vi32 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t vu32 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t vu64 __attribute__((vector_size(VECTOR_BYTES)));
typedef float vf32 __attribute__((vector_size(VECTOR_BYTES)));

/* A step of a kernel, always inlined so that its constant arguments shape the code. The portable
 * set leaves that to the compiler, as its lane loops would take minutes to unroll. */
#if defined(SIMD_AVX2) || defined(SIMD_NEON)
#define SIMD_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 32")
#else
#define SIMD_INLINE static inline
#define UNROLL
#endif

/* A fixed choice of lanes from `a` (0 to n-1) and `b` (n to 2n-1), which are of integer `type`. */
#ifdef __clang__
#define VECTOR_SHUFFLE(type, a, b, ...) ((type)__builtin_shufflevector(a, b, __VA_ARGS__))
#else
#define VECTOR_SHUFFLE(type, a, b, ...) __builtin_shuffle(a, b, (type){__VA_ARGS__})
#endif

/* type_load and type_store take any alignment; type_splat fills every lane. */
#define SIMD_BASICS(type, lane)                                                                    \
    SIMD_INLINE type type##_load(const void *from)                                                 \
    {                                                                                              \
        typedef type unaligned __attribute__((aligned(1), may_alias));                             \
        return *(const unaligned *)from;                                                           \
    }                                                                                              \
    SIMD_INLINE void type##_store(void *to, type v)                                                \
    {                                                                                              \
        typedef type unaligned __attribute__((aligned(1), may_alias));                             \
        *(unaligned *)to = v;                                                                      \
    }                                                                                              \
    SIMD_INLINE type type##_splat(lane x) { return x - (type){0}; }

SIMD_BASICS(vi8, int8_t)
SIMD_BASICS(vi16, int16_t)
SIMD_BASICS(vi32, int32_t)
SIMD_BASICS(vu64, uint64_t)
SIMD_BASICS(vf32, float)

#if defined(SIMD_AVX2)
#include "simd/avx2.h"
#elif defined(SIMD_NEON)
#include "simd/neon.h"
#else
#include "simd/generic.h"
#endif

/* The inverse of vi8_signs: lane i is -1 if bit i is set, else 0. */
SIMD_INLINE vi8 vi8_from_bits(uint32_t bits)
{
    const vi8 byte_of_lane =
        (vi8)(vu64){0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303};
    const vi8 bit_of_lane = (vi8)vu64_splat(0x8040201008040201);
    const vi8 spread = vi8_lookup((vi8)vi32_splat((int32_t)bits), byte_of_lane);
    return vi8_eq(spread & bit_of_lane, bit_of_lane);
}

SIMD_INLINE vi8 vi8_swap_halves(vi8 v)
{
    return (vi8)VECTOR_SHUFFLE(vu64, (vu64)v, (vu64)v, 2, 3, 0, 1);
}

SIMD_INLINE uint64_t vu64_total(vu64 v) { return v[0] + v[1] + v[2] + v[3]; }

/* The sum of all lanes, in an order that is the same on every set. */
SIMD_INLINE float vf32_total(vf32 v)
{
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

#endif
