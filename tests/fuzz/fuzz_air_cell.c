/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Any cell's control region lies in its band without overlap, any grant names the blocks that it
 * counts, and any SIB1 can be read. */
#include "radio/lte/system_information.h"

#include <stdlib.h>

static void check_region(const lte_cell *cell, unsigned slot, unsigned symbols, unsigned factor)
{
    lte_element elements[16 + LTE_COMMON_CCES * LTE_CCE_BITS / 2];
    bool seen[4][LTE_MOST_CARRIERS] = {{0}};
    lte_format_elements(cell, slot, elements);
    const size_t count =
        16 + lte_common_elements(cell, slot, symbols, factor, elements + 16) * LTE_CCE_BITS / 2;
    for (const lte_element *e = elements; e < elements + count; e++) {
        if (e->symbol >= symbols || e->k >= 12 * cell->blocks || seen[e->symbol][e->k])
            abort();
        seen[e->symbol][e->k] = true;
    }
}

static void check_grant(const lte_cell *cell, lte_format format, const uint8_t *bits)
{
    lte_grant grant;
    for (size_t slot = 0; slot < 2 && lte_grant_read(cell, format, bits, &grant); slot++) {
        unsigned used = 0;
        for (size_t block = 0; block < cell->blocks; block++)
            used += grant.used[slot][block];
        if (used != grant.count || grant.tbs > LTE_MOST_SI_BITS)
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const unsigned blocks[] = {6, 15, 25, 50, 75, 100}, sixths[] = {1, 3, 6, 12};
    static lte_si_message message;
    if (size < 8)
        return 0;
    const lte_cell cell = {(data[0] + 256U * data[1]) % 504,
                           data[2] & 1,
                           data[2] & 2,
                           blocks[data[3] % 6],
                           1U << data[4] % 3,
                           data[2] & 4,
                           sixths[data[2] >> 6]};
    check_region(&cell, data[5] % 10 * 2, 1 + data[6] % 4, data[7] % 3);
    message.tbs = size < LTE_MOST_SI_BITS / 8 ? 8 * (size - 7) : LTE_MOST_SI_BITS;
    for (size_t i = 0; i < LTE_MOST_SI_BITS; i++)
        message.payload[i] = 8 + i / 8 < size ? data[8 + i / 8] >> i % 8 & 1 : 0;
    check_grant(&cell, LTE_FORMAT_1A, message.payload);
    check_grant(&cell, LTE_FORMAT_1C, message.payload);
    lte_si_report(&message, &(report){0});
    return 0;
}
