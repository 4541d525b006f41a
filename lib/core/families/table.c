/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "code/family.h"

extern const code_family wifi_ldpc_family, ldpc_family, nr_ldpc_family, nr_sch_family, polar_family,
    sliding_polar_family, polar_broadcast_family, nr_bch_family, nr_dci_family, nr_uci_family,
    tbcc_family, lte_bch_family, lte_dci_family, uncoded_family, turbo_family, lte_sch_family,
    conv_family, wifi_data_family;

static const code_family *const families[] = {
    &wifi_ldpc_family, &ldpc_family,          &nr_ldpc_family,
    &nr_sch_family,    &polar_family,         &polar_broadcast_family,
    &nr_bch_family,    &nr_dci_family,        &nr_uci_family,
    &tbcc_family,      &lte_bch_family,       &lte_dci_family,
    &uncoded_family,   &sliding_polar_family, &turbo_family,
    &lte_sch_family,   &conv_family,          &wifi_data_family,
};

const phyfec_family *phyfec_family_at(size_t index)
{
    return index < COUNT_OF(families) ? &families[index]->about : NULL;
}
