/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/layout.h"

#include "base/sizes.h"
#include "code/code.h"

#include <string.h>

#define HEADER_CODE "polar:n=512,payload=72,crc=16,construction=nr,list=8"
#define HEADER_SEED 0x2b5a93U
#define DATA_SEED 0x550000U /* plus the sequence number, so that a repeat looks different */

enum { HEADER_SYMBOLS = HEADER_GROUPS * (GROUP - 3) };

burst_layout *layout_create(arena *a)
{
    burst_layout *layout = ARENA_NEW(a, burst_layout, 1);
    if (!layout)
        return NULL;
    for (unsigned i = 0, state = 0x7f; i < PREAMBLE; i++) { /* x^7 + x^6 + 1 */
        state = state << 1 | ((state >> 6 ^ state >> 5) & 1);
        layout->chip[i] = state & 1 ? -1 : 1;
    }
    for (unsigned bits = 1; bits <= MAX_BITS_PER_SYMBOL; bits++)
        if (phyfec_modulation_name(bits))
            layout->constellations[bits] = constellation_create(a, bits);
    layout->header_code = code_create_in(a, HEADER_CODE);
    return arena_ok(a) ? layout : NULL;
}

void scramble(uint32_t state, uint8_t *bits, size_t count)
{
    for (size_t i = 0; i < count; i += 16) {
        const uint32_t next = scrambler_next(&state);
        for (size_t k = 0; k < size_min(16, count - i); k++)
            bits[i + k] ^= next >> (15 - k) & 1;
    }
}

static void descramble(uint32_t state, float *soft, size_t count)
{
    for (size_t i = 0; i < count; i += 16) {
        const uint32_t next = scrambler_next(&state);
        for (size_t k = 0; k < size_min(16, count - i); k++)
            soft[i + k] *= (float)(1 - (int)(next << 1 >> (15 - k) & 2));
    }
}

void layout_training(burst_layout *layout, const burst_header *header, cfloat *symbols)
{
    uint8_t bits[HEADER_BITS], coded[2 * HEADER_SYMBOLS] = {0};
    cfloat mapped[HEADER_SYMBOLS];
    header_pack(header, bits);
    phyfec_code_encode(layout->header_code, bits, 1, coded, NULL);
    scramble(HEADER_SEED, coded, sizeof coded);
    phyfec_constellation_map(layout->constellations[2], coded, HEADER_SYMBOLS, (float *)mapped);
    const cfloat *next = mapped;
    for (size_t i = 0; i < TRAINING; i++)
        symbols[i] = layout_is_pilot(i / GROUP, i % GROUP)
                         ? layout_pilot(layout, i / GROUP, i % GROUP)
                         : *next++;
}

bool layout_read_header(burst_layout *layout, const cfloat *symbols, burst_header *header)
{
    float soft[2 * HEADER_SYMBOLS], *next = soft;
    for (size_t i = PREAMBLE; i < TRAINING; i++)
        if (!layout_is_pilot(i / GROUP, i % GROUP)) {
            *next++ = -crealf(symbols[i]);
            *next++ = -cimagf(symbols[i]);
        }
    descramble(HEADER_SEED, soft, COUNT_OF(soft));
    uint8_t bits[HEADER_BITS];
    phyfec_result result;
    phyfec_code_decode(layout->header_code, phyfec_soft_float32(soft), 1, bits, &result);
    return result.verdict == PHYFEC_OK && header_parse(bits, header);
}

void layout_data(const burst_layout *layout, const burst_header *header, uint8_t *bits,
                 cfloat *symbols)
{
    const size_t width = header->bits_per_symbol;
    scramble(DATA_SEED + header->sequence, bits, layout_capacity(header));
    for (size_t g = 0; g < header->groups; g++, symbols += GROUP) {
        phyfec_constellation_map(layout->constellations[width], bits + g * GROUP_DATA * width,
                                 GROUP_DATA, (float *)symbols);
        memmove(symbols + PILOT_SLOT + 1, symbols + PILOT_SLOT,
                (GROUP_DATA - PILOT_SLOT) * sizeof *symbols);
        symbols[PILOT_SLOT] = layout_pilot(layout, TRAINING_GROUPS + g, PILOT_SLOT);
    }
}

void layout_descramble(const burst_header *header, float *soft)
{
    descramble(DATA_SEED + header->sequence, soft, layout_capacity(header));
}
