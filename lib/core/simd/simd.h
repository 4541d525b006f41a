/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector layer. A kernel (a file named *_kernel.c) is written once against this header and
 * compiled once for each instruction set; simd/dispatch.h picks among the results.
 *
 * A vector is 32 bytes, but 64 on AVX-512, for which only the files named *_wide_kernel.c are
 * compiled. Those give the same results at either width, and keep to the operations of avx512.h.
 *
 * The types are the compiler's own vectors: + - * & | ^ ~ << >>, lane subscripts and casts work on
 * them directly. Signed + and - must not overflow; use the unsigned types to wrap. Every other
 * operation is in the set's header, and generic.h defines what each one means. */
#ifndef PHYFEC_SIMD_SIMD_H
#define PHYFEC_SIMD_SIMD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef SIMD_AVX512
#define VECTOR_BYTES 64
typedef uint64_t lane_bits;
#else
#define VECTOR_BYTES 32
typedef uint32_t lane_bits; /* one for each byte of a vector */
#endif
#define ALL_LANES ((lane_bits)-1)
#define CACHE_LINE 64

#define VECTOR __attribute__((vector_size(VECTOR_BYTES), aligned(VECTOR_BYTES)))
typedef int8_t vi8 VECTOR;
typedef uint8_t vu8 VECTOR;
typedef int16_t vi16 VECTOR;
typedef uint16_t vu16 VECTOR;
typedef int32_t vi32 VECTOR;
typedef uint32_t vu32 VECTOR;
typedef uint64_t vu64 VECTOR;
typedef float vf32 VECTOR;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SIMD_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SIMD_SANITIZED
#endif
#endif

/* A step of a kernel is always inlined, and its loops unrolled, so that its constant arguments
 * shape the code. That would take minutes to compile with the portable set's lane loops, with a
 * sanitizer's checks or with emulated operations. */
#if !defined(SIMD_SANITIZED) &&                                                                    \
    (defined(SIMD_AVX2) || defined(SIMD_NEON) || defined(__AVX512VBMI__) && defined(SIMD_AVX512))
#define SIMD_INLINE static inline __attribute__((always_inline))
#define SIMD_UNROLLS
#define PRAGMA(text) _Pragma(#text)
#define UNROLL_BY(count) PRAGMA(GCC unroll count)
#else
#define SIMD_INLINE static inline
#define UNROLL_BY(count)
#endif
#define UNROLL UNROLL_BY(32)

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

/* Any order of a vector's bytes, in the form that the set applies fastest. */
typedef struct {
    _Alignas(64) int8_t bytes[64];
} byte_order;

#if defined(SIMD_AVX512)
#include "simd/avx512.h"
#else
#if defined(SIMD_AVX2)
#include "simd/avx2.h"
#elif defined(SIMD_NEON)
#include "simd/neon.h"
#else
#include "simd/generic.h"
#endif
#include "simd/derived.h"
#endif

/* The same value, which the compiler must work out here and cannot see through. It would otherwise
 * put off the steps of a long sum, and keep their terms on the stack. */
SIMD_INLINE vi8 vi8_settled(vi8 v)
{
#if defined(SIMD_UNROLLS) && defined(__x86_64__)
    __asm__("" : "+v"(v));
#endif
    return v;
}

/* A splat that is built once. GCC would build a plain one anew in each branch of a loop. */
SIMD_INLINE vi8 vi8_constant(int8_t x) { return vi8_settled(vi8_splat(x)); }

/* The first `count` lanes, or all. */
SIMD_INLINE lane_bits first_lanes(size_t count)
{
    return count < VECTOR_BYTES ? ~(ALL_LANES << count) : ALL_LANES;
}

#endif
