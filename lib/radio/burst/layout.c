/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/burst/layout.h"

#include "base/sizes.h"
#include "code/code.h"

#include <string.h>

#define HEADER_CODE(n) "polar:n=" #n ",payload=72,crc=16,construction=nr,list=8"
#define HEADER_SEED 0x2b5a93U
#define DATA_SEED 0x550000U /* plus the sequence number, so that a repeat looks different */

enum { HEADER_SYMBOLS = 40 * (GROUP - 3) }; /* at most */

burst_layout *layout_create(arena *a)
{
    burst_layout *layout = ARENA_NEW(a, burst_layout, 1);
    if (!layout)
        return NULL;
    for (unsigned i = 0, state = 0x7f; i < CHIPS; i++) { /* x^7 + x^6 + 1 */
        state = state << 1 | ((state >> 6 ^ state >> 5) & 1);
        layout->chip[i] = layout->chip[CHIPS + i] = state & 1 ? -1 : 1;
        layout->chip[2 * CHIPS + i] = -layout->chip[i];
    }
    for (unsigned bits = 1; bits <= MAX_BITS_PER_SYMBOL; bits++)
        if (phyfec_modulation_name(bits))
            layout->constellations[bits] = constellation_create(a, bits);
    layout->formats[0] =
        (burst_format){1, 8, 28, code_create_in(a, HEADER_CODE(512)), layout->chip};
    layout->formats[1] =
        (burst_format){2, 24, 64, code_create_in(a, HEADER_CODE(1024)), layout->chip};
    layout->crc = crc_create_custom(a, BURST_CRC);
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
    static const float signs[4][2] = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}};
    for (size_t i = 0; i < count; i += 16) {
        const uint32_t next = scrambler_next(&state);
        const size_t held = size_min(16, count - i);
        for (size_t k = 0; k + 1 < held; k += 2) {
            const float *pair = signs[next >> (14 - k) & 3];
            soft[i + k] *= pair[0];
            soft[i + k + 1] *= pair[1];
        }
        if (held % 2)
            soft[i + held - 1] *= signs[next >> (16 - held) & 1][1];
    }
}

void layout_training(const burst_layout *layout, const burst_header *header, cfloat *symbols)
{
    const burst_format *format = layout_format(layout, header->version);
    uint8_t bits[HEADER_BITS], coded[2 * HEADER_SYMBOLS] = {0};
    cfloat mapped[HEADER_SYMBOLS];
    header_pack(header, bits);
    phyfec_code_encode(format->header_code, bits, 1, coded, NULL);
    scramble(HEADER_SEED, coded, sizeof coded);
    phyfec_constellation_map(layout->constellations[2], coded, HEADER_SYMBOLS, (float *)mapped);
    const cfloat *next = mapped;
    for (size_t i = 0; i < format->training_groups * GROUP; i++)
        symbols[i] = layout_is_pilot(format, i / GROUP, i % GROUP)
                         ? layout_pilot(format, i / GROUP, i % GROUP)
                         : *next++;
}

bool layout_read_header(const burst_format *format, const cfloat *symbols, burst_header *header)
{
    float soft[2 * HEADER_SYMBOLS] = {0}, *next = soft;
    for (size_t i = format->preamble_groups * GROUP; i < format->training_groups * GROUP; i++)
        if (!layout_is_pilot(format, i / GROUP, i % GROUP)) {
            *next++ = -crealf(symbols[i]);
            *next++ = -cimagf(symbols[i]);
        }
    descramble(HEADER_SEED, soft, COUNT_OF(soft));
    uint8_t bits[HEADER_BITS];
    phyfec_result result;
    phyfec_code_decode(format->header_code, phyfec_soft_float32(soft), 1, bits, &result);
    return result.verdict == PHYFEC_OK && header_parse(bits, header) &&
           header->version == format->version;
}

void layout_data(const burst_layout *layout, const burst_header *header, uint8_t *bits,
                 cfloat *symbols)
{
    const burst_format *format = layout_format(layout, header->version);
    scramble(DATA_SEED + header->sequence, bits, layout_capacity(header));
    for (size_t g = 0; g < layout_groups(header); g++, symbols += GROUP) {
        const phyfec_constellation *constellation = layout_constellation(layout, header, g);
        phyfec_constellation_map(constellation, bits, GROUP_DATA, (float *)symbols);
        bits += GROUP_DATA * constellation->bits;
        memmove(symbols + PILOT_SLOT + 1, symbols + PILOT_SLOT,
                (GROUP_DATA - PILOT_SLOT) * sizeof *symbols);
        symbols[PILOT_SLOT] = layout_pilot(format, format->training_groups + g, PILOT_SLOT);
    }
}

void layout_descramble(const burst_header *header, float *soft)
{
    descramble(DATA_SEED + header->sequence, soft, layout_capacity(header));
}
