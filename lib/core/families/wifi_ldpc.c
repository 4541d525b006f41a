/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"
#include "wifi/guard_table.h"

static const phyfec_key keys_of_family[] = {
    {"n", "Codeword length (bits)", PHYFEC_KEY_CHOICE, .choices = "648|1296|1944", .example = "648",
     .required = true,
     .help =
         "Longer words correct more. For other lengths there are wifi-data, nr-ldpc and nr-sch."},
    {"rate", "Code rate", PHYFEC_KEY_CHOICE, .choices = "1/2|2/3|3/4|5/6", .example = "1/2",
     .required = true,
     .help = "The share of the codeword that is information. For other rates there is nr-sch."},
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const int length = keys_choice(keys, "n"), rate = keys_choice(keys, "rate");
    const ldpc_matrix *h = matrix_from_qc(a, &wifi_ldpc_matrices[length][rate]);
    return h ? ldpc_coder_create(a, keys, h, &wifi_guard_designs[length][rate], info) : NULL;
}

const code_family wifi_ldpc_family = {
    {"wifi-ldpc",
     "Wi-Fi LDPC",
     "The twelve LDPC codes of IEEE 802.11n, with the systematic part first.",
     {keys_of_family, ldpc_guard_keys, ldpc_iterations_key, ldpc_receiver_keys}},
    .create = create,
    LDPC_FUNCTIONS};
