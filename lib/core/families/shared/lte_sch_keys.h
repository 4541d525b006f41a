/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys of lte-sch, which its family, its rate matcher and HARQ share. */
#ifndef PHYFEC_FAMILIES_SHARED_LTE_SCH_KEYS_H
#define PHYFEC_FAMILIES_SHARED_LTE_SCH_KEYS_H

#include "keys/keys.h"
#include "lte/sch.h"

extern const phyfec_key lte_sch_size_key[], lte_sch_transmission_keys[], lte_sch_receiver_keys[];

lte_transmission lte_transmission_read(const key_values *keys);

#endif
