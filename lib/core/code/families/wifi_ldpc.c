/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/common_keys.h"
#include "code/family.h"
#include "ldpc/qc_decoder.h"
#include "ldpc/qc_encoder.h"
#include "wifi/ldpc_table.h"

typedef struct {
    const qc_matrix *h;
    qc_encoder *encoder;
    qc_decoder *decoder;
    const soft_kernels *soft;
    size_t k, n, iterations;
    int8_t *values;
} wifi_ldpc;

static const phyfec_key keys_of_family[] = {
    {"n", "Codeword length (bits)", PHYFEC_KEY_CHOICE, .choices = "648|1296|1944", .example = "648",
     .required = true, .help = "Longer words correct more."},
    {"rate", "Code rate", PHYFEC_KEY_CHOICE, .choices = "1/2|2/3|3/4|5/6", .example = "1/2",
     .required = true, .help = "The share of the codeword that is information."},
    KEY_ITERATIONS("50"),
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const qc_matrix *h = &wifi_ldpc_matrices[keys_choice(keys, "n")][keys_choice(keys, "rate")];
    wifi_ldpc *code = ARENA_NEW(a, wifi_ldpc, 1);
    if (!code)
        return NULL;
    info->payload_bits = (h->columns - h->rows) * h->z;
    info->coded_bits = h->columns * h->z;
    info->figures = FIGURE(ITERATIONS);
    info_add_detail(info, "lifting_size", "%zu", h->z);
    *code = (wifi_ldpc){.h = h,
                        .encoder = qc_encoder_create(a, h),
                        .decoder = qc_decoder_create(a, h, 0, 0),
                        .soft = KERNEL_PICK(soft_ops, arena_isa(a)),
                        .k = info->payload_bits,
                        .n = info->coded_bits,
                        .iterations = keys_size(keys, "iterations"),
                        .values = arena_alloc(a, h->columns, h->z)};
    return code;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const wifi_ldpc *code = state;
    (void)id;
    qc_encode(code->encoder, payload, 0, code->h->columns, coded);
}

static void decode(void *state, const code_frame *frame)
{
    const wifi_ldpc *code = state;
    const bool enough = ldpc_quantise(code->soft, frame->soft, code->n, code->k, code->values);
    qc_decoder_load(code->decoder, code->values, code->h->columns);
    const phyfec_verdict verdict =
        qc_decoder_run(code->decoder, enough ? code->iterations : 1, QC_ALL_ROWS);
    qc_decoder_read(code->decoder, code->k, frame->payload);
    frame->result->verdict = enough ? verdict : PHYFEC_NO_SIGNAL;
    frame->result->iterations = (int32_t)qc_decoder_iterations(code->decoder);
}

const code_family wifi_ldpc_family = {
    {"wifi-ldpc",
     "Wi-Fi LDPC",
     "The twelve LDPC codes of IEEE 802.11n, with the systematic part first.",
     {keys_of_family}},
    .create = create,
    .encode = encode,
    .decode = decode};
