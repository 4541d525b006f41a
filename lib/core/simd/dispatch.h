/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Picks a kernel's table of functions for an instruction set.
 *
 * A kernel file ends with `const foo_kernels KERNEL(foo) = {...};`, its header has
 * `KERNEL_DECLARE(foo_kernels, foo);`, and an object keeps `KERNEL_PICK(foo, isa)`. */
#ifndef PHYFEC_SIMD_DISPATCH_H
#define PHYFEC_SIMD_DISPATCH_H

#include <phyfec/isa.h>

#define KERNEL_DECLARE(type, name) extern const type name##_generic, name##_avx2, name##_neon

#if defined(PHYFEC_HAVE_AVX2)
#define KERNEL_PICK(name, isa) ((isa) == PHYFEC_ISA_AVX2 ? &name##_avx2 : &name##_generic)
#elif defined(PHYFEC_HAVE_NEON)
#define KERNEL_PICK(name, isa) ((isa) == PHYFEC_ISA_NEON ? &name##_neon : &name##_generic)
#else
#define KERNEL_PICK(name, isa) ((void)(isa), &name##_generic)
#endif

#endif
