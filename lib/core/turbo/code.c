/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "turbo/code.h"

turbo_code *turbo_code_create(arena *a, turbo_size size)
{
    turbo_code *code = ARENA_NEW(a, turbo_code, 1);
    if (!code || !(code->interleaver = ARENA_NEW(a, uint16_t, size.k)))
        return NULL;
    code->k = size.k;
    for (uint64_t i = 0; i < size.k; i++)
        code->interleaver[i] = (uint16_t)((size.f1 * i + size.f2 * i * i) % size.k);
    for (unsigned first = 0; first < TURBO_STATES; first++)
        for (unsigned byte = 0; byte < 256; byte++) {
            unsigned state = first;
            for (unsigned i = 0; i < 8; i++) {
                const unsigned cell = turbo_input(state, byte >> i & 1);
                code->after_byte[first][byte].parity[i] = (uint8_t)turbo_parity(state, cell);
                state = turbo_next(state, cell);
            }
            code->after_byte[first][byte].state = (uint8_t)state;
        }
    return code;
}

static void close_trellis(unsigned state, uint8_t *tail)
{
    for (size_t i = 0; i < TURBO_TAIL; i++, state = turbo_next(state, 0)) {
        *tail++ = (uint8_t)turbo_input(state, 0);
        *tail++ = (uint8_t)turbo_parity(state, 0);
    }
}

void turbo_encode(const turbo_code *code, const uint8_t *restrict bits, uint8_t *restrict coded)
{
    unsigned first = 0, second = 0;
    for (size_t at = 0; at < code->k; at += 8, coded += 24) {
        unsigned plain = 0, mixed = 0;
        for (unsigned i = 0; i < 8; i++) {
            plain |= (unsigned)bits[at + i] << i;
            mixed |= (unsigned)bits[code->interleaver[at + i]] << i;
        }
        for (size_t i = 0; i < 8; i++) {
            coded[3 * i] = bits[at + i];
            coded[3 * i + 1] = code->after_byte[first][plain].parity[i];
            coded[3 * i + 2] = code->after_byte[second][mixed].parity[i];
        }
        first = code->after_byte[first][plain].state;
        second = code->after_byte[second][mixed].state;
    }
    close_trellis(first, coded);
    close_trellis(second, coded + 2 * TURBO_TAIL);
}
