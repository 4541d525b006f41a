/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "operations.h"
#include "simd/simd.h"

#define RECORD(label, value) (out->name = (label), vi8_store(out->bytes, (vi8)(value)), out++)
#define BOTH(type, op) RECORD(#type "_" #op, type##_##op((type)a, (type)b))
#define NUMBER(op, argument) RECORD(#op, vu64_splat(op(argument)))
#define ORDER(type) (BOTH(type, min), BOTH(type, max), BOTH(type, eq), BOTH(type, gt))
#define NARROW(type)                                                                               \
    (ORDER(type), BOTH(type, adds), BOTH(type, subs), BOTH(type, addsu), BOTH(type, subsu),        \
     BOTH(type, minu), BOTH(type, maxu), BOTH(type, sign), BOTH(type, zip_low),                    \
     BOTH(type, zip_high), RECORD(#type "_abs", type##_abs((type)a)))

static size_t apply_all(const int8_t *in, operation_result *results)
{
    operation_result *out = results;
    const vi8 a = vi8_load(in), b = vi8_load(in + 32), c = vi8_load(in + 64);
    NARROW(vi8);
    NARROW(vi16);
    ORDER(vi32);
    ORDER(vf32);
    BOTH(vi8, avgu);
    BOTH(vi8, lookup);
    BOTH(vi16, pack);
    BOTH(vi32, pack);
    BOTH(vi32, permute);
    RECORD("vi16_scale", vi16_scale((vi16)a, (vi16)b | 1));
    RECORD("vi16_dot", vi16_dot((vi16)a, (vi16)b | 1));
    RECORD("vi8_select", vi8_select(a, b, c));
    RECORD("vi8_sumsu", vi8_sumsu(a));
    RECORD("vi8_load_twice", vi8_load_twice(in + 1));
    RECORD("vi16_load_int8", vi16_load_int8(in + 1));
    RECORD("vi32_load_int8", vi32_load_int8(in + 1));
    RECORD("vi8_from_bits", vi8_from_bits((uint32_t)((vi32)a)[0]));
    RECORD("vf32_from_int", vf32_from_int((vi32)a));
    RECORD("vf32_round", vf32_round(vf32_from_int((vi32)a >> 12) * 0.25f));
    RECORD("vf32_sqrt", vf32_sqrt(vf32_from_int((vi32)a & INT32_MAX)));
    NUMBER(vi8_signs, a);
    NUMBER(vi32_signs, (vi32)a);
    NUMBER(vi16_leastu, (vi16)a);
    return (size_t)(out - results);
}

const operation_kernels KERNEL(operations) = {apply_all};
