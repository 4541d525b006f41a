/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/ldpc.h"
#include "ldpc/matrix_file.h"

static const phyfec_key ldpc_keys[] = {
    {"file", "Matrix file", PHYFEC_KEY_FILE, .example = "examples/matrices/tanner_155_64.qc",
     .required = true,
     .help = "An .alist or .qc file of up to 65536 columns and rows, 2097152 ones and 64 MiB."},
    {"order", "First in an alist", PHYFEC_KEY_CHOICE, .choices = "longer|columns|rows",
     .fallback = "longer",
     .help = "By default the longer side of the matrix is its columns. Say which comes first if it "
             "has as many rows as columns, or more."},
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const ldpc_matrix *h =
        matrix_read(a, keys_text(keys, "file"), (alist_order)keys_choice(keys, "order"));
    ldpc_coder *coder = h ? ldpc_coder_create(a, keys, h, NULL, info) : NULL;
    if (!coder)
        return NULL;
    info_add_detail(info, "rows", "%zu", h->rows.count);
    info_add_detail(info, "rank", "%zu", h->columns.count - coder->engine->k);
    info_add_detail(info, "ones", "%zu", lists_total(&h->rows));
    info_add_detail(info, "decoder", coder->engine->sparse_decoder ? "general" : "quasi-cyclic");
    return coder;
}

const code_family ldpc_family = {
    {"ldpc",
     "LDPC Matrix",
     "Your own parity-check matrix. The payload has n - rank bits, and punctured columns are not "
     "sent.",
     {ldpc_keys, ldpc_guard_keys, ldpc_iterations_key, ldpc_receiver_keys}},
    .create = create,
    LDPC_FUNCTIONS};
