/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/sch_decoder.h"

#include "base/crc.h"
#include "base/pool.h"
#include "base/sizes.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

struct sch_decoder {
    const sch_format *format;
    const crc_table *crc, *group_crc;
    pool *team;
    sch_block_decoder **workers;
    uint32_t block_shift; /* x^data_bits modulo the CRC, which joins the blocks' remainders */

    /* The call in progress. */
    sch_state *state;
    sch_signal signal; /* of the whole transmission */
    size_t sent;
    atomic_size_t next;
    sch_share shares[SCH_MAX_BLOCKS];
};

/* a x b modulo the CRC's polynomial. */
static uint32_t multiply(phyfec_crc crc, uint32_t a, uint32_t b)
{
    const uint32_t top = 1u << phyfec_crc_length(crc), modulus = top | phyfec_crc_polynomial(crc);
    uint32_t product = 0;
    for (; b; b >>= 1) {
        product ^= b & 1 ? a : 0;
        a = a << 1 & top ? a << 1 ^ modulus : a << 1;
    }
    return product;
}

static uint32_t power_of_x(phyfec_crc crc, size_t exponent)
{
    uint32_t power = 1;
    for (uint32_t square = 2; exponent; exponent >>= 1, square = multiply(crc, square, square))
        power = exponent & 1 ? multiply(crc, power, square) : power;
    return power;
}

sch_decoder *sch_decoder_create(arena *a, const sch_format *format, sch_settings settings)
{
    const size_t threads = size_min(settings.threads, format->blocks);
    sch_decoder *d = ARENA_NEW(a, sch_decoder, 1);
    sch_block_decoder **workers = ARENA_NEW(a, sch_block_decoder *, threads);
    if (!d || !workers)
        return NULL;
    for (size_t i = 0; i < threads; i++)
        workers[i] =
            sch_block_decoder_create(a, format, settings.iterations, settings.min_reliability);
    d->format = format;
    d->crc = crc_create(a, format->crc);
    d->group_crc = format->group_crc ? crc_create(a, format->group_crc) : NULL;
    d->team = pool_create(a, threads);
    d->workers = workers;
    d->block_shift = power_of_x(format->crc, format->data_bits);
    return arena_ok(a) ? d : NULL;
}

/* A worker also takes its part of the transport block's CRC, while the bits are in its cache. */
static void decode_shares(void *context, size_t worker)
{
    sch_decoder *d = context;
    sch_state *state = d->state;
    const sch_format *f = d->format;
    for (size_t j; (j = atomic_fetch_add(&d->next, 1)) < d->sent;) {
        const sch_share share = d->shares[j];
        sch_block_result *block = &state->blocks[share.block];
        if (block->verdict == PHYFEC_OK)
            continue;
        sch_signal signal = d->signal;
        signal.soft = phyfec_soft_skip(signal.soft, share.offset);
        signal.e = share.e;
        signal.buffer = share.buffer;
        uint8_t *bits = state->bits + share.block * f->data_bits;
        *block = sch_block_decode(d->workers[worker], &signal,
                                  state->memories ? &state->memories[share.block] : NULL, bits);
        if (f->blocks > 1 && !d->group_crc && block->verdict == PHYFEC_OK)
            block->remainder = crc_update(d->crc, 0, bits, f->data_bits);
    }
}

/* A group that fails its CRC starts afresh. The last block is given the remainder of the whole. */
static void check_groups(const sch_decoder *d, sch_state *state)
{
    const sch_format *f = d->format;
    const uint32_t passed = sch_state_passed(state);
    uint32_t remainder = 0;
    for (size_t g = 0; g < f->groups; g++) {
        const size_t first = sch_group_start(f, g);
        const uint8_t *bits = state->bits + first * f->data_bits;
        if (passed >> g & 1 && crc_mismatch(d->group_crc, bits, sch_group_bits(f, g)))
            for (size_t b = first; b < sch_group_start(f, g + 1); b++)
                state->blocks[b].verdict = PHYFEC_CRC_FAILED;
        if (passed == sch_all_groups(f))
            remainder = crc_update(d->crc, remainder, bits, sch_group_bits(f, g));
    }
    state->blocks[f->blocks - 1].remainder = remainder;
}

/* An unheard block's bits may be an earlier transport block's. */
static void copy_payload(const sch_format *f, const sch_state *state, uint8_t *payload)
{
    for (size_t b = 0, done = 0; b < f->blocks && done < f->tbs; b++) {
        const bool ends_group = f->group_crc && sch_group_start(f, sch_group_of(f, b) + 1) == b + 1;
        const size_t count = size_min(
            f->data_bits - (ends_group ? phyfec_crc_length(f->group_crc) : 0), f->tbs - done);
        if (state->blocks[b].verdict == PHYFEC_NO_SIGNAL)
            memset(payload + done, 0, count);
        else
            memcpy(payload + done, state->bits + b * f->data_bits, count);
        done += count;
    }
}

/* The first failure among the blocks, else what the transport block's CRC says. */
static phyfec_verdict judge(const sch_decoder *d, const sch_state *state)
{
    uint32_t remainder = 0;
    for (const sch_block_result *b = state->blocks; b < state->blocks + d->format->blocks; b++) {
        if (b->verdict != PHYFEC_OK)
            return b->verdict;
        remainder = multiply(d->format->crc, remainder, d->block_shift) ^ b->remainder;
    }
    return remainder ? PHYFEC_CRC_FAILED : PHYFEC_OK;
}

void sch_decode(sch_decoder *d, sch_state *state, const sch_transmission *t, phyfec_soft soft,
                uint8_t *payload, phyfec_result *result)
{
    const sch_format *f = d->format;
    for (size_t b = 0; b < f->blocks; b++)
        state->blocks[b].iterations = 0;
    if (state->memories)
        sch_state_share_out(state);
    d->state = state;
    d->sent = sch_deal(f, t, d->shares);
    d->signal = (sch_signal){.soft = soft, .qm = t->qm};
    atomic_store(&d->next, 0);
    pool_run(d->team, decode_shares, d);

    if (d->group_crc)
        check_groups(d, state);
    copy_payload(f, state, payload);
    *result = (phyfec_result){.verdict = judge(d, state), .reliability = 1};
    for (size_t b = 0; b < f->blocks; b++) {
        const sch_block_result *block = &state->blocks[b];
        result->iterations = (int32_t)size_max((size_t)result->iterations, block->iterations);
        result->reliability = fminf(result->reliability, block->reliability);
    }
    if (result->verdict != PHYFEC_OK && sch_state_passed(state) == sch_all_groups(f))
        sch_state_clear(state);
}
