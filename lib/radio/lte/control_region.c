/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/control_region.h"

#include "base/sizes.h"
#include "lte/subblock_table.h"

enum { MOST_GROUPS = 3 * LTE_MOST_BLOCKS /* in a symbol */, MOST_SYMBOLS = 4 };

/* 6.2.4. Even one port leaves room for the reference signals of two. */
static unsigned group_width(const lte_cell *cell, unsigned symbol)
{
    return lte_is_pilot(cell, cell->ports == 4 ? 4 : 2, symbol, cell->id) ? 6 : 4;
}

static void list_group(const lte_cell *cell, lte_element first, lte_element *elements)
{
    const unsigned width = group_width(cell, first.symbol);
    for (unsigned i = 0; i < width; i++, first.k++)
        if (width == 4 || first.k % 3 != cell->id % 3)
            *elements++ = first;
}

/* 6.7.4. */
static unsigned format_group(const lte_cell *cell, unsigned i)
{
    return (cell->id + i * cell->blocks / 2) % (2 * cell->blocks);
}

void lte_format_elements(const lte_cell *cell, unsigned slot, lte_element *elements)
{
    for (unsigned i = 0; i < 4; i++)
        list_group(cell, (lte_element){(uint8_t)slot, 0, (uint16_t)(6 * format_group(cell, i))},
                   elements + 4 * i);
}

/* 6.9.3. The format indicator's groups are already taken, and are not counted. */
static void take_phich(const lte_cell *cell, unsigned slot, unsigned factor,
                       bool taken[MOST_SYMBOLS][MOST_GROUPS])
{
    uint16_t groups[3][MOST_GROUPS];
    size_t n[3] = {0};
    for (unsigned l = 0; l < 3; l++)
        for (unsigned g = 0; g < 12 * cell->blocks / group_width(cell, l); g++)
            if (!taken[l][g])
                groups[l][n[l]++] = (uint16_t)g;
    const bool two = cell->long_phich && lte_may_be_special(cell, slot);
    const size_t units = factor * ceil_div((size_t)cell->phich_sixths * cell->blocks, 48);
    for (size_t m = 0; m < units; m++)
        for (size_t i = 0; i < 3; i++) {
            const size_t l = two ? (m / 2 + i + 1) % 2 : cell->long_phich ? i : 0;
            if (n[l] && n[two])
                taken[l][groups[l][(cell->id * n[l] / n[two] + m + i * n[l] / 3) % n[l]]] = true;
        }
}

size_t lte_common_elements(const lte_cell *cell, unsigned slot, unsigned symbols, unsigned factor,
                           lte_element *elements)
{
    bool taken[MOST_SYMBOLS][MOST_GROUPS] = {{0}};
    for (unsigned i = 0; i < 4; i++)
        taken[0][format_group(cell, i)] = true;
    take_phich(cell, slot, factor, taken);

    lte_element groups[MOST_SYMBOLS * MOST_GROUPS]; /* 6.8.5: by frequency, then by time */
    size_t count = 0;
    unsigned widths[MOST_SYMBOLS];
    for (unsigned l = 0; l < symbols; l++)
        widths[l] = group_width(cell, l);
    for (unsigned k = 0; k < 12 * cell->blocks; k += 2)
        for (unsigned l = 0; l < symbols; l++)
            if (widths[l] == 4 ? k % 4 == 0 && !taken[l][k / 4] : k % 6 == 0 && !taken[l][k / 6])
                groups[count++] = (lte_element){(uint8_t)slot, (uint8_t)l, (uint16_t)k};

    const size_t cces = size_min(count / 9, LTE_COMMON_CCES);
    const size_t padded = round_up(count, LTE_SUBBLOCK_COLUMNS), dummies = padded - count;
    size_t place = cces ? count - cell->id % count : 0;
    for (size_t column = 0; cces && column < LTE_SUBBLOCK_COLUMNS; column++)
        for (size_t i = lte_subblock_permutation[column]; i < padded; i += LTE_SUBBLOCK_COLUMNS) {
            if (i >= dummies && i - dummies < 9 * cces)
                list_group(cell, groups[place % count], elements + 4 * (i - dummies));
            place += i >= dummies;
        }
    return cces;
}
