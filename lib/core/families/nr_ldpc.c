/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"
#include "keys/common_keys.h"
#include "nr/ldpc.h"

#include <string.h>

static const phyfec_key keys_of_family[] = {
    {"bg", "Base graph", PHYFEC_KEY_CHOICE, .choices = "1|2", .example = "2", .required = true,
     .help = "Graph 1 takes 22 z bits to 66 z, and graph 2 takes 10 z to 50 z."},
    {"z", "Lifting size", PHYFEC_KEY_INTEGER, 2, NR_LDPC_MAX_Z, .example = "64", .required = true,
     .help = "One of the 51 sizes: 2, 3, 5, 7, 9, 11, 13 or 15 times a power of two."},
    KEY_ITERATIONS("20"),
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const size_t z = keys_size(keys, "z");
    if (nr_lifting_size_from(z) != z) {
        arena_refuse(a, "z=%zu is not a lifting size of TS 38.212 table 5.3.2-1; the next is %zu",
                     z, nr_lifting_size_from(z));
        return NULL;
    }
    const qc_matrix *qc = nr_ldpc_matrix(a, keys_size(keys, "bg"), z);
    ldpc_matrix *h = qc ? matrix_from_qc(a, qc) : NULL;
    if (!h)
        return NULL;
    memset(h->punctured, 1, NR_LDPC_PUNCTURED * z);
    h->leaves = qc->rows - NR_LDPC_CORE_ROWS;
    info_add_detail(info, "base_graph", "%s", keys_text(keys, "bg"));
    return ldpc_coder_create(a, keys, h, NULL, info);
}

const code_family nr_ldpc_family = {
    {"nr-ldpc",
     "5G LDPC",
     "The LDPC code of TS 38.212 5.3.2 alone, without CRC or rate matching. The first 2 z payload "
     "bits are not sent. The verdict rests on the parity checks.",
     {keys_of_family, ldpc_guard_keys, ldpc_receiver_keys}},
    .create = create,
    LDPC_FUNCTIONS};
