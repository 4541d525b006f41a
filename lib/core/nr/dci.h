/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 7.3: downlink control information. */
#ifndef PHYFEC_NR_DCI_H
#define PHYFEC_NR_DCI_H

#include "nr/polar_coding.h"

#define NR_DCI_MAX_PAYLOAD 140

nr_polar_sizes nr_dci_sizes(size_t payload_bits, size_t e);

/* `rnti` is 0 with RNTI_ANY. */
polar_block *nr_dci_create(arena *a, size_t payload_bits, size_t e, rnti_kind kind, uint16_t rnti,
                           polar_receiver receiver);

#endif
