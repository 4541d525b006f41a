/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/family.h"
#include "keys/common_keys.h"
#include "ldpc/qc_encoder.h"
#include "nr/ldpc.h"

typedef struct {
    const qc_matrix *h;
    qc_encoder *encoder;
    qc_decoder *decoder;
    const soft_kernels *soft;
    size_t k, n, iterations;
    int8_t *values; /* the punctured columns stay 0 */
} nr_ldpc;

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
    nr_ldpc *code = ARENA_NEW(a, nr_ldpc, 1);
    const qc_matrix *h = nr_ldpc_matrix(a, keys_size(keys, "bg"), z);
    if (!code || !h)
        return NULL;
    info->payload_bits = (h->columns - h->rows) * z;
    info->coded_bits = (h->columns - NR_LDPC_PUNCTURED) * z;
    info->figures = FIGURE(ITERATIONS);
    info_add_detail(info, "base_graph", "%s", keys_text(keys, "bg"));
    info_add_detail(info, "lifting_size", "%zu", z);
    *code = (nr_ldpc){.h = h,
                      .encoder = qc_encoder_create(a, h),
                      .decoder = nr_ldpc_decoder(a, h),
                      .soft = KERNEL_PICK(soft_ops, arena_isa(a)),
                      .k = info->payload_bits,
                      .n = info->coded_bits,
                      .iterations = keys_size(keys, "iterations"),
                      .values = arena_alloc(a, h->columns, z)};
    return code;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const nr_ldpc *code = state;
    (void)id;
    qc_encode(code->encoder, payload, NR_LDPC_PUNCTURED, code->h->columns, coded);
}

static void decode(void *state, const code_frame *frame)
{
    const nr_ldpc *code = state;
    const bool enough = ldpc_quantise(code->soft, frame->soft, code->n, code->k,
                                      code->values + NR_LDPC_PUNCTURED * code->h->z);
    qc_decoder_load(code->decoder, code->values, code->h->columns);
    const phyfec_verdict verdict =
        qc_decoder_run(code->decoder, enough ? code->iterations : 1, QC_ALL_ROWS);
    qc_decoder_read(code->decoder, code->k, frame->payload);
    frame->result->verdict = enough ? verdict : PHYFEC_NO_SIGNAL;
    frame->result->iterations = (int32_t)qc_decoder_iterations(code->decoder);
}

const code_family nr_ldpc_family = {
    {"nr-ldpc",
     "5G LDPC",
     "The LDPC code of TS 38.212 5.3.2 alone, without CRC or rate matching. The first 2 z payload "
     "bits are not sent. The verdict rests on the parity checks.",
     {keys_of_family}},
    .create = create,
    .encode = encode,
    .decode = decode};
