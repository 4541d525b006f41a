/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/code.h"

#include <string.h>

uint8_t *polar_roles(arena *a, size_t n, const uint32_t *positions, size_t k)
{
    uint8_t *roles = polar_check_length(a, n) ? ARENA_NEW(a, uint8_t, n) : NULL;
    for (size_t i = 0; roles && i < k; i++) {
        if (positions[i] >= n || roles[positions[i]]) {
            arena_refuse(a, "position %u is repeated or not below n=%zu", positions[i], n);
            return NULL;
        }
        roles[positions[i]] = POLAR_INFORMATION;
    }
    return roles;
}

/* Each chosen bit moves down by the number of gaps below it, one binary digit of that a step. */
static void plan_moves(polar_selection *selection, size_t word)
{
    unsigned gaps = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        if (!(selection->mask[word] >> bit & 1)) {
            gaps++;
            continue;
        }
        for (unsigned step = 0; step < POLAR_MOVES; step++)
            if (gaps >> step & 1)
                selection->moves[step][word] |= 1u << (bit - (gaps & ((1u << step) - 1)));
    }
    selection->before[word + 1] = selection->before[word] + 32 - gaps;
}

static void read_roles(polar_code *code)
{
    for (size_t i = 0; i < code->n; i++) {
        code->information.mask[i / 32] |= (uint32_t)(code->roles[i] == POLAR_INFORMATION) << i % 32;
        code->frozen_mask[i / 32] |= (uint32_t)(code->roles[i] == POLAR_FROZEN) << i % 32;
        if (code->roles[i] == POLAR_PARITY)
            code->parity_end = i + 1;
        if (code->roles[i] == POLAR_INFORMATION)
            code->distance = size_min(code->distance, (size_t)1 << __builtin_popcountl(i));
    }
    for (size_t word = 0; word < polar_words(code->n); word++)
        plan_moves(&code->information, word);
    code->k = code->information.before[polar_words(code->n)];
}

polar_code *polar_code_create(arena *a, size_t n, const uint8_t *roles)
{
    polar_code *code = roles && polar_check_length(a, n) ? ARENA_NEW(a, polar_code, 1) : NULL;
    if (!code)
        return NULL;
    const size_t words = polar_words(n);
    code->n = code->distance = n;
    code->stages = (unsigned)__builtin_ctzl(n);
    code->packed = KERNEL_PICK(polar_packed, arena_isa(a));
    code->bits = KERNEL_PICK(bits_ops, arena_isa(a));
    code->roles = ARENA_NEW(a, uint8_t, n);
    code->information.mask = ARENA_NEW(a, uint32_t, words);
    code->information.before = ARENA_NEW(a, uint32_t, words + 1);
    for (size_t step = 0; step < POLAR_MOVES; step++)
        code->information.moves[step] = ARENA_NEW(a, uint32_t, words);
    code->frozen_mask = ARENA_NEW(a, uint32_t, words);
    code->words = ARENA_NEW(a, uint32_t, words);
    code->frozen_words = ARENA_NEW(a, uint32_t, words);
    code->padded_bits = ARENA_NEW(a, uint8_t, n);
    if (!arena_ok(a))
        return NULL;
    memcpy(code->roles, roles, n);
    read_roles(code);
    if (!code->k)
        arena_refuse(a, "a polar code needs at least one information bit");
    return code->k ? code : NULL;
}

static void add_parity_bits(const polar_code *code, uint32_t *u)
{
    uint32_t sums[POLAR_PARITY_PERIOD] = {0};
    for (size_t i = 0; i < code->parity_end; i++) {
        if (code->roles[i] == POLAR_PARITY)
            u[i / 32] |= sums[i % POLAR_PARITY_PERIOD] << i % 32;
        else
            sums[i % POLAR_PARITY_PERIOD] ^= u[i / 32] >> i % 32 & 1;
    }
}

void polar_frozen_codeword(const polar_code *code, const uint8_t *frozen, uint32_t *words)
{
    memset(words, 0, polar_words(code->n) * sizeof *words);
    if (!frozen)
        return;
    code->bits->pack(frozen, code->n, (void *)words);
    for (size_t i = 0; i < polar_words(code->n); i++)
        words[i] &= code->frozen_mask[i];
    code->packed->transform(words, code->n, words);
}

void polar_reverse(void *values, size_t n)
{
    for (uint8_t *low = values, *high = low + n - 8; low <= high; low += 8, high -= 8) {
        uint64_t first, last;
        memcpy(&first, low, 8);
        memcpy(&last, high, 8);
        first = __builtin_bswap64(first);
        last = __builtin_bswap64(last);
        memcpy(low, &last, 8);
        memcpy(high, &first, 8);
    }
}

void polar_encode(polar_code *code, const uint8_t *bits, const uint8_t *frozen, uint8_t *codeword)
{
    memcpy(code->padded_bits, bits, code->k);
    code->packed->scatter(&code->information, code->padded_bits, code->n, code->words);
    add_parity_bits(code, code->words);
    code->packed->transform(code->words, code->n, code->words);
    if (frozen) {
        polar_frozen_codeword(code, frozen, code->frozen_words);
        polar_add_words(code->words, code->frozen_words, code->n);
    }
    code->bits->unpack((const void *)code->words, code->n, codeword);
    if (code->transposed)
        polar_reverse(codeword, code->n);
}
