/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "operations.h"
#include "simd/simd.h"

#define RECORD(label, value) (out->name = (label), vi8_store(out->bytes + at, (vi8)(value)), out++)
#define BOTH(type, op) RECORD(#type "_" #op, type##_##op((type)a, (type)b))
#define NUMBER(op, argument) RECORD(#op, vu64_splat(op(argument)))
#define ORDER(type) (BOTH(type, min), BOTH(type, max), BOTH(type, eq), BOTH(type, gt))
#define SATURATING(type)                                                                           \
    (ORDER(type), BOTH(type, adds), BOTH(type, subs), BOTH(type, addsu), BOTH(type, subsu),        \
     BOTH(type, minu), BOTH(type, maxu), RECORD(#type "_abs", type##_abs((type)a)))

/* Those that give the same at either width. Whole kernels show the wide set's others. */
static operation_result *apply_shared(const int8_t *in, size_t at, operation_result *out)
{
    const vi8 a = vi8_load(in + at), b = vi8_load(in + MOST_LANES + at),
              c = vi8_load(in + 2 * MOST_LANES + at);
    SATURATING(vi8);
    SATURATING(vi16);
    BOTH(vi8, avgu);
    BOTH(vi8, lookup);
    BOTH(vi8, zip_low);
    BOTH(vi8, zip_high);
    BOTH(vi8, negate_where);
    RECORD("vi16_times_sign", vi16_times_sign((vi16)a, (vi16)b | 1));
    RECORD("vi16_scale", vi16_scale((vi16)a, (vi16)b | 1));
    RECORD("vi8_swap_halves", vi8_swap_halves(a));
    RECORD("vi8_load_32", vi8_load_32(in + 1));
    RECORD("vi8_select", vi8_select(a, b, c));
    RECORD("vi8_if_equal", vi8_if_equal(a, b, c, ~c));
    RECORD("vi8_from_bits", vi8_from_bits(vi8_signs(a)));
    RECORD("vi8_load_twice", vi8_load_twice(in + 1));
    RECORD("vi8_load_tiles", vi8_load_tiles(in + at / 16 * 19, 19));
    RECORD("vi16_load_int8", vi16_load_int8(in + 1 + at / 2));
    RECORD("vi32_load_int8", vi32_load_int8(in + 1 + at / 4));
    RECORD("vi8_subs_in", vi8_subs_in(mask_of(vi8_signs(c)), a, b));
    ORDER(vf32);
    BOTH(vi32, min);
    BOTH(vi32, max);
    BOTH(vi16, pack);
    BOTH(vi32, pack);
    RECORD("vi8_sumsu", vi8_sumsu(a));
    RECORD("vf32_from_int", vf32_from_int((vi32)a));
    RECORD("vf32_round", vf32_round(vf32_from_int((vi32)a >> 12) * 0.25f));
    return out;
}

#if VECTOR_BYTES == 32
static operation_result *apply_narrow(const int8_t *in, size_t at, operation_result *out)
{
    const vi8 a = vi8_load(in + at), b = vi8_load(in + MOST_LANES + at);
    BOTH(vi8, sign);
    BOTH(vi16, sign);
    BOTH(vi16, zip_low);
    BOTH(vi16, zip_high);
    BOTH(vi32, eq);
    BOTH(vi32, gt);
    BOTH(vi32, permute);
    RECORD("vi16_dot", vi16_dot((vi16)a, (vi16)b | 1));
    RECORD("vi8_pair_sums", vi8_pair_sums(a));
    RECORD("vf32_sqrt", vf32_sqrt(vf32_from_int((vi32)a & INT32_MAX)));
    NUMBER(vi8_signs, a);
    NUMBER(vi32_signs, (vi32)a);
    NUMBER(vi16_leastu, (vi16)a);
    return out;
}
#else
#define apply_narrow(in, at, out) (out)
#endif

static size_t apply_all(const int8_t *in, operation_result *results)
{
    const operation_result *end = results;
    for (size_t at = 0; at < MOST_LANES; at += VECTOR_BYTES)
        end = apply_narrow(in, at, apply_shared(in, at, results));
    return (size_t)(end - results);
}

const operation_kernels KERNEL(operations) = {apply_all};
