/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 36.211 6.2.4 and 6.7 to 6.9: where the control channels lie in a subframe's first symbols. */
#ifndef PHYFEC_RADIO_LTE_CONTROL_REGION_H
#define PHYFEC_RADIO_LTE_CONTROL_REGION_H

#include "radio/lte/demapper.h"

#define LTE_CCE_BITS 72
#define LTE_COMMON_CCES 16

/* Lists the format indicator's 16 elements. `slot` is the subframe's first in the grid. */
void lte_format_elements(const lte_cell *cell, unsigned slot, lte_element *elements);

/* Lists those of the common search space, and returns how many CCEs that has. The HARQ indicator
 * takes `factor` times its usual room: m_i in TDD, and else 1. */
size_t lte_common_elements(const lte_cell *cell, unsigned slot, unsigned symbols, unsigned factor,
                           lte_element *elements);

/* Whether it is one of the two that may be special, whose control region is shorter. */
static inline bool lte_may_be_special(const lte_cell *cell, unsigned slot)
{
    return cell->tdd && lte_grid_slot_number(slot) % 10 == 2;
}

#endif
