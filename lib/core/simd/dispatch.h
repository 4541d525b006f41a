/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Picks a kernel's table of functions for an instruction set.
 *
 * A kernel file ends with `const foo_kernels KERNEL(foo) = {...};`, its header has
 * `KERNEL_DECLARE(foo_kernels, foo);`, and an object keeps `KERNEL_PICK(foo, isa)`. One that is
 * also compiled for 64 bytes is picked with WIDE_PICK; its table then says how many lanes it has.
 */
#ifndef PHYFEC_SIMD_DISPATCH_H
#define PHYFEC_SIMD_DISPATCH_H

#include <phyfec/isa.h>

#define KERNEL_DECLARE(type, name)                                                                 \
    extern const type name##_generic, name##_avx2, name##_avx512, name##_neon

#if defined(PHYFEC_HAVE_AVX2)
#define KERNEL_PICK(name, isa) ((isa) == PHYFEC_ISA_GENERIC ? &name##_generic : &name##_avx2)
#elif defined(PHYFEC_HAVE_NEON)
#define KERNEL_PICK(name, isa) ((isa) == PHYFEC_ISA_NEON ? &name##_neon : &name##_generic)
#else
#define KERNEL_PICK(name, isa) ((void)(isa), &name##_generic)
#endif

#if defined(PHYFEC_HAVE_AVX512)
#define WIDE_PICK(name, isa) ((isa) == PHYFEC_ISA_AVX512 ? &name##_avx512 : KERNEL_PICK(name, isa))
#else
#define WIDE_PICK KERNEL_PICK
#endif

#define MOST_LANES 64

#endif
