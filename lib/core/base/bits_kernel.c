/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "simd/simd.h"

static bool all_binary(const uint8_t *bits, size_t count)
{
    vi8 seen = {0};
    uint8_t rest = 0;
    size_t i = 0;
    UNROLL_BY(4)
    for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES)
        seen |= vi8_load(bits + i);
    for (; i < count; i++)
        rest |= bits[i];
    return rest <= 1 && vi8_signs(vi8_eq(seen & ~1, vi8_splat(0))) == UINT32_MAX;
}

SIMD_INLINE uint64_t pack_32(const uint8_t *bits)
{
    return vi8_signs((vi8)((vu16)vi8_load(bits) << 7));
}

SIMD_INLINE uint64_t pack_64(const uint8_t *bits)
{
    return pack_32(bits) | pack_32(bits + 32) << 32;
}

static void pack(const uint8_t *bits, size_t count, uint64_t *words)
{
    for (; count >= 64; count -= 64, bits += 64)
        *words++ = pack_64(bits);
    if (!count)
        return;
    size_t i = count & 32;
    uint64_t last = i ? pack_32(bits) : 0;
    for (; i < count; i++)
        last |= (uint64_t)(bits[i] & 1) << i;
    *words = last;
}

static void unpack(const uint64_t *words, size_t count, uint8_t *bits)
{
    size_t i = 0;
    for (; i + 32 <= count; i += 32)
        vi8_store(bits + i, vi8_from_bits((uint32_t)(words[i / 64] >> i % 64)) & 1);
    for (; i < count; i++)
        bits[i] = words[i / 64] >> i % 64 & 1;
}

#ifdef SIMD_HAS_CARRYLESS
static void fold(const uint8_t *bits, size_t pairs, const uint64_t factors[2], uint64_t sum[2])
{
    const word_pair onward = {factors[0], factors[1]};
    word_pair pair = {sum[0] ^ pack_64(bits), pack_64(bits + 64)};
    for (size_t i = 128; i < 128 * pairs; i += 128)
        pair =
            carryless_dot(pair, onward) ^ (word_pair) { pack_64(bits + i), pack_64(bits + i + 64) };
    sum[0] = pair[0];
    sum[1] = pair[1];
}
#else
#define fold NULL
#endif

const bits_kernels KERNEL(bits_ops) = {all_binary, pack, unpack, fold};
