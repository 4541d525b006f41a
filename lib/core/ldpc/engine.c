/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "ldpc/engine.h"

#include <string.h>

#define LEAST_QC_Z 8 /* below this, too many of the quasi-cyclic decoder's lanes are idle */

static size_t count_zeros(const uint8_t *flags, size_t count)
{
    size_t zeros = 0;
    for (size_t i = 0; i < count; i++)
        zeros += !flags[i];
    return zeros;
}

static bool create_encoder(arena *a, ldpc_engine *e)
{
    const size_t n = e->h->columns.count, m = e->h->rows.count;
    const bool usual = !e->h->parity || (m < n && count_zeros(e->h->parity, n - m) == n - m &&
                                         !count_zeros(e->h->parity + n - m, m));
    e->qc_encoder = e->h->qc && usual ? qc_encoder_create(a, e->h->qc) : NULL;
    if (e->qc_encoder) {
        uint8_t *parity = ARENA_NEW(a, uint8_t, n);
        if (parity)
            memset(parity + n - m, 1, m);
        e->parity = parity;
    } else if (arena_ok(a) && (e->sparse_encoder = sparse_encoder_create(a, e->h)))
        e->parity = sparse_encoder_parity(e->sparse_encoder);
    return e->parity;
}

/* The quasi-cyclic decoder gains from knowing how many block columns at the start are punctured. */
static void create_decoder(arena *a, ldpc_engine *e)
{
    const ldpc_matrix *h = e->h;
    size_t punctured = 0;
    while (!count_zeros(h->punctured + punctured * h->z, h->z))
        punctured++;
    if (h->qc && (h->z >= LEAST_QC_Z || h->leaves))
        e->qc_decoder = qc_decoder_create(a, h->qc, h->leaves, punctured);
    else
        e->sparse_decoder = sparse_decoder_create(a, h);
}

ldpc_engine *engine_create(arena *a, const ldpc_matrix *h)
{
    const size_t n = h->columns.count, sent = count_zeros(h->punctured, n);
    ldpc_engine *e = ARENA_NEW(a, ldpc_engine, 1);
    if (!e)
        return NULL;
    *e = (ldpc_engine){
        .h = h, .core_bits = n - h->leaves * h->z, .soft = WIDE_PICK(soft_ops, arena_isa(a))};
    if (!create_encoder(a, e))
        return NULL;
    e->k = count_zeros(e->parity, n);
    if (!e->k || e->k == n)
        arena_fail(a, PHYFEC_BAD_FILE, "the matrix has %zu columns and rank %zu, so it has no %s",
                   n, n - e->k, e->k ? "checks" : "information bits");
    else if (sent < e->k)
        arena_fail(a, PHYFEC_BAD_FILE,
                   "after puncturing the matrix sends %zu bits, too few for k=%zu", sent, e->k);
    else
        create_decoder(a, e);
    return arena_ok(a) ? e : NULL;
}

void engine_encode(ldpc_engine *e, uint8_t *word)
{
    if (e->qc_encoder)
        qc_encode(e->qc_encoder, word, e->k / e->h->z, e->h->qc->columns, word + e->k);
    else
        sparse_encode(e->sparse_encoder, word);
}

ldpc_outcome engine_decode(ldpc_engine *e, const int8_t *soft, int iterations, uint8_t *word)
{
    if (!e->qc_decoder)
        return sparse_decode(e->sparse_decoder, soft, iterations, word);
    qc_decoder_load(e->qc_decoder, soft, e->h->qc->columns);
    const phyfec_verdict verdict = qc_decoder_run(e->qc_decoder, (size_t)iterations, QC_ALL_ROWS);
    qc_decoder_read(e->qc_decoder, e->core_bits, word);
    return (ldpc_outcome){verdict, (int)qc_decoder_iterations(e->qc_decoder)};
}

void engine_complete(ldpc_engine *e, uint8_t *word)
{
    if (e->h->leaves)
        qc_encode(e->qc_encoder, word, e->core_bits / e->h->z, e->h->qc->columns,
                  word + e->core_bits);
}
