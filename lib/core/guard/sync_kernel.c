/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/sync.h"
#include "simd/simd.h"

/* The int16 lanes lie across the border of two blocks, SLIP_MOST on either side. */
static void weigh_wraps(const int8_t *values, const uint8_t *word, size_t z, size_t blocks,
                        int16_t evidence[2 * SLIP_MOST])
{
    const int8_t *bits = (const int8_t *)word - SLIP_MOST;
    vi16 sum = {0}, before = vi16_load_int8(bits), here = vi16_load_int8(bits + z);
    for (size_t at = z; at < blocks * z; at += z) {
        const vi16 after = vi16_load_int8(bits + at + z),
                   v = vi16_load_int8(values + at - SLIP_MOST);
        const vi16 other = (vi16)VECTOR_SHUFFLE(vu64, (vu64)after, (vu64)before, 0, 1, 6, 7);
        sum =
            vi16_adds(sum, vi16_sign(v, here - other) & vi16_gt(vi16_splat(INT8_MAX), vi16_abs(v)));
        before = here;
        here = after;
    }
    vi16_store(evidence, sum);
}

/* A sign bit stands for a 0, so the parity of the ones is that of the signs and the degree. */
static sign_votes vote(const int8_t *values, size_t z, const sign_probe *probe)
{
    vi8 odd = vi8_splat(probe->degree % 2 ? -1 : 0), least = vi8_splat(INT8_MAX);
    for (size_t e = 0; e < probe->degree; e++) {
        const int8_t *from = values + probe->offsets[e];
        const vi8 wrapped = vi8_load(probe->wrapped + e * VECTOR_BYTES);
        const vi8 v = vi8_select(wrapped, vi8_load(wrapped[VECTOR_BYTES - 1] ? from - z : from),
                                 vi8_load(from));
        odd ^= v;
        least = vi8_minu(least, vi8_abs(v));
    }
    const uint32_t voters =
        probe->lanes & vi8_signs(vi8_gt(least, vi8_splat(SIGN_LEAST_VOTER - 1)));
    return (sign_votes){__builtin_popcount(voters & ~vi8_signs(odd)),
                        __builtin_popcount(voters & vi8_signs(odd))};
}

static bool opposes_a_block(const int8_t *values, const uint8_t *word, size_t z, size_t n)
{
    const vi8 lanes = vi8_from_bits(z < VECTOR_BYTES ? (1u << z) - 1 : UINT32_MAX);
    for (size_t at = 0; at < n; at += z) {
        const vi8 bits = vi8_load(word + at) & 1;
        const vi8 agreement = vi8_sign(vi8_load(values + at), bits + bits - 1) & lanes;
        if (vu64_total(vi8_sumsu(agreement ^ INT8_MIN)) < 128 * VECTOR_BYTES)
            return true;
    }
    return false;
}

const sync_kernels KERNEL(sync_ops) = {weigh_wraps, vote, opposes_a_block};
