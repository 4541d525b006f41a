/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/bch.h"

#include "base/gold.h"

#include <string.h>

#define A NR_BCH_PAYLOAD_BITS
#define SCRAMBLING_PHASES 4

/* 7.1.1: places in the payload. The message has the top six bits of the system frame number, and
 * the four low ones follow it, the highest first. */
enum {
    SFN_FIRST = 1,
    SFN_END = 7,
    SFN_LOW = 24,
    SFN_THIRD,
    SFN_SECOND,
    HALF_FRAME = 28,
    SSB_INDEX
};

struct nr_bch {
    polar_block *block;
    uint8_t place[A];                         /* of each payload bit after interleaving */
    uint8_t scrambling[SCRAMBLING_PHASES][A]; /* s_i for each v */
};

/* 7.1.1. */
static void plan_interleaving(nr_bch *bch)
{
    size_t j_sfn = 0, j_hrf = 10, j_ssb = 11, j_other = 14;
    for (size_t i = 0; i < A; i++) {
        const bool sfn = (i >= SFN_FIRST && i < SFN_END) || (i >= SFN_LOW && i < HALF_FRAME);
        size_t *j = sfn ? &j_sfn : i == HALF_FRAME ? &j_hrf : i >= SSB_INDEX ? &j_ssb : &j_other;
        bch->place[i] = nr_bch_pattern[(*j)++];
    }
}

/* 7.1.2: each v takes the next M bits of the sequence. The bits that give v stay clear, as do the
 * half frame and any part of the block index. */
static void plan_scrambling(nr_bch *bch, unsigned cell, unsigned lmax)
{
    bool clear[A] = {0};
    clear[bch->place[SFN_THIRD]] = clear[bch->place[SFN_SECOND]] = true;
    for (size_t i = HALF_FRAME; i < (lmax == 64 ? A : SSB_INDEX); i++)
        clear[bch->place[i]] = true;
    uint8_t c[SCRAMBLING_PHASES * A];
    const uint8_t *next = c;
    gold_sequence(cell, sizeof c, c);
    for (size_t v = 0; v < SCRAMBLING_PHASES; v++)
        for (size_t i = 0; i < A; i++)
            bch->scrambling[v][i] = clear[i] ? 0 : *next++;
}

/* 7.1.2. It is its own inverse. */
static void scramble(const nr_bch *bch, const uint8_t *restrict in, uint8_t *restrict out)
{
    const uint8_t *s = bch->scrambling[2 * in[bch->place[SFN_THIRD]] + in[bch->place[SFN_SECOND]]];
    for (size_t i = 0; i < A; i++)
        out[i] = in[i] ^ s[i];
}

nr_polar_sizes nr_bch_sizes(void)
{
    return nr_polar_size(NR_DOWNLINK, A + phyfec_crc_length(PHYFEC_CRC_24C), NR_BCH_SENT_BITS);
}

nr_bch *nr_bch_create(arena *a, unsigned cell, unsigned lmax, polar_receiver receiver)
{
    nr_bch *bch = ARENA_NEW(a, nr_bch, 1);
    if (!bch)
        return NULL;
    plan_interleaving(bch);
    plan_scrambling(bch, cell, lmax);
    const nr_polar_sizes sizes = nr_bch_sizes();
    const polar_block_spec spec = {.messages = {{A, crc_named(PHYFEC_CRC_24C), 0}},
                                   .receiver = receiver};
    bch->block = nr_polar_block_create(a, &sizes, 0, spec);
    return bch->block ? bch : NULL;
}

void nr_bch_encode(nr_bch *bch, const uint8_t *payload, uint8_t *sent)
{
    uint8_t interleaved[A], scrambled[A];
    for (size_t i = 0; i < A; i++)
        interleaved[bch->place[i]] = payload[i];     /* 7.1.1 */
    scramble(bch, interleaved, scrambled);           /* 7.1.2 */
    polar_block_encode(bch->block, scrambled, sent); /* 7.1.3 to 7.1.5 */
}

size_t nr_bch_decode(nr_bch *bch, phyfec_soft received, size_t count, uint8_t *payload,
                     phyfec_result *results)
{
    count = polar_block_decode(bch->block, received, count, payload, results);
    for (uint8_t *frame = payload; frame < payload + count * A; frame += A) {
        uint8_t interleaved[A];
        scramble(bch, frame, interleaved);
        for (size_t i = 0; i < A; i++)
            frame[i] = interleaved[bch->place[i]];
    }
    return count;
}
