/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each says whether an instruction set gives what the portable one, or `known`, does, and prints
 * what differs.
 */
#ifndef PHYFEC_TESTS_HARNESS_H
#define PHYFEC_TESTS_HARNESS_H

#include <phyfec/isa.h>

bool code_alike(const char *description, phyfec_isa known, phyfec_isa isa);
bool signals_alike(phyfec_isa isa);

#endif
