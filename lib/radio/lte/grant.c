/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/grant.h"

#include "base/bits.h"
#include "base/sizes.h"

/* TS 36.213 table 7.1.7.2.1-1 for two and three blocks, and table 7.1.7.2.3-1. */
static const uint16_t sizes_1a[2][27] = {
    {32,  56,  72,  104, 120, 144, 176, 224,  256,  296,  328,  376,  440, 488,
     552, 600, 632, 696, 776, 840, 904, 1000, 1064, 1128, 1192, 1256, 1480},
    {56,  88,  144, 176,  208,  224,  256,  328,  392,  456,  504,  584,  680, 744,
     840, 904, 968, 1064, 1160, 1288, 1384, 1480, 1608, 1736, 1800, 1864, 2216}};
static const uint16_t sizes_1c[32] = {40,  56,   72,   120,  136,  144,  176,  208,  224,  256, 280,
                                      296, 328,  336,  392,  488,  552,  600,  632,  696,  776, 840,
                                      904, 1000, 1064, 1128, 1224, 1288, 1384, 1480, 1608, 1736};

/* TS 36.211 6.2.3.2. */
typedef struct {
    unsigned gap, blocks, unit; /* Ngap, the virtual blocks, and those interleaved together */
} spreading;

static bool has_two_gaps(const lte_cell *cell) { return cell->blocks >= 50; }

static spreading spreading_of(const lte_cell *cell, bool second)
{
    const unsigned n = cell->blocks;
    if (second) {
        const unsigned gap = n < 64 ? 9 : 16;
        return (spreading){gap, n / (2 * gap) * 2 * gap, 2 * gap};
    }
    const unsigned gap = n <= 10  ? (n + 1) / 2
                         : n < 20 ? 8
                         : n < 27 ? 12
                         : n < 64 ? 27
                         : n < 80 ? 32
                                  : 48;
    const unsigned blocks = 2 * (unsigned)size_min(gap, n - gap);
    return (spreading){gap, blocks, blocks};
}

static unsigned distribute(const lte_cell *cell, spreading s, unsigned block, unsigned slot)
{
    const unsigned p = cell->blocks <= 10 ? 1 : cell->blocks < 27 ? 2 : cell->blocks < 64 ? 3 : 4;
    const unsigned rows = (s.unit + 4 * p - 1) / (4 * p) * p, nulls = 4 * rows - s.unit;
    const unsigned n = block % s.unit;
    const unsigned even = n >= s.unit - nulls
                              ? n / 2 + (n % 2 ? rows : nulls / 2 - rows)
                              : rows * (n % 4) + n / 4 - (n % 4 >= 2 ? nulls / 2 : 0);
    const unsigned place = (even + slot * s.unit / 2) % s.unit + block - n;
    return place < s.unit / 2 ? place : place + s.gap - s.unit / 2;
}

static unsigned step_1c(const lte_cell *cell) { return has_two_gaps(cell) ? 4 : 2; }

/* Of the resource indication value, among n blocks. */
static size_t range_bits(unsigned n)
{
    size_t bits = 0;
    while (1U << bits < n * (n + 1) / 2)
        bits++;
    return bits;
}

static size_t range_bits_1c(const lte_cell *cell)
{
    return range_bits(spreading_of(cell, false).blocks / step_1c(cell));
}

size_t lte_dci_bits(const lte_cell *cell, lte_format format)
{
    if (format == LTE_FORMAT_1C)
        return has_two_gaps(cell) + range_bits_1c(cell) + 5;
    const size_t bits = range_bits(cell->blocks) + (cell->tdd ? 18 : 15);
    return bits + (bits == 20 || bits == 24 || bits == 26); /* table 5.3.3.1.2-1 */
}

static bool place_blocks(const lte_cell *cell, unsigned value, unsigned n, unsigned step,
                         bool second_gap, lte_grant *grant)
{
    if (value >= n * (n + 1) / 2)
        return false;
    const bool mirrored = value / n + value % n >= n;
    grant->count = step * (mirrored ? n + 1 - value / n : value / n + 1);
    grant->first = step * (mirrored ? n - 1 - value % n : value % n);
    const spreading s = spreading_of(cell, second_gap);
    if (grant->distributed && grant->first + grant->count > s.blocks)
        return false;
    for (unsigned block = grant->first; block < grant->first + grant->count; block++)
        for (unsigned slot = 0; slot < 2; slot++)
            grant->used[slot][grant->distributed ? distribute(cell, s, block, slot) : block] = true;
    return true;
}

bool lte_grant_read(const lte_cell *cell, lte_format format, const uint8_t *bits, lte_grant *grant)
{
    if (format == LTE_FORMAT_1C) {
        const bool second_gap = has_two_gaps(cell) && bits_take(&bits, 1);
        const unsigned value = bits_take(&bits, range_bits_1c(cell));
        *grant = (lte_grant){.tbs = sizes_1c[bits_take(&bits, 5)], .rv = -1, .distributed = true};
        return place_blocks(cell, value, spreading_of(cell, second_gap).blocks / step_1c(cell),
                            step_1c(cell), second_gap, grant);
    }
    const bool downlink = bits_take(&bits, 1), distributed = bits_take(&bits, 1);
    const unsigned value = bits_take(&bits, range_bits(cell->blocks)), mcs = bits_take(&bits, 5);
    bits += cell->tdd ? 4 : 3; /* the HARQ process */
    const bool second_gap = bits_take(&bits, 1) && has_two_gaps(cell);
    *grant = (lte_grant){.rv = (int)bits_take(&bits, 2), .distributed = distributed};
    if (!downlink || mcs >= COUNT_OF(sizes_1a[0]))
        return false;
    grant->tbs = sizes_1a[bits_take(&bits, 2) & 1][mcs];
    return place_blocks(cell, value, cell->blocks, 1, second_gap, grant);
}
