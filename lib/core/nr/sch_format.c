/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/sch_format.h"

#include "base/sizes.h"
#include "nr/ldpc.h"

#include <string.h>

#define BLOCK_CRC_BITS 24

/* 7.2.2. */
static size_t select_base_graph(size_t tbs, double rate)
{
    return tbs <= 292 || (tbs <= 3824 && rate <= 0.67) || rate <= 0.25 ? 2 : 1;
}

/* 5.2.2: Kb, the block columns that hold information. */
static size_t information_columns(size_t base_graph, size_t b)
{
    return base_graph == 1 ? 22 : b > 640 ? 10 : b > 560 ? 9 : b > 192 ? 8 : 6;
}

static size_t most_block_bits(const sch_format *f) { return f->base_graph == 1 ? 8448 : 3840; }

/* 7.2.1 to 7.2.3. False if the blocks would not be equal, which no size of TS 38.214 causes. */
static bool segment(sch_format *f)
{
    f->crc = f->tbs > 3824 ? PHYFEC_CRC_24A : PHYFEC_CRC_16;
    f->base_graph = select_base_graph(f->tbs, f->rate);
    const size_t plain = f->tbs + phyfec_crc_length(f->crc), k_cb = most_block_bits(f);
    f->blocks = plain <= k_cb ? 1 : ceil_div(plain, k_cb - BLOCK_CRC_BITS);
    f->group_crc = f->blocks > 1 ? f->group_crc : PHYFEC_CRC_NONE;
    size_t b = plain;
    for (; f->group_crc; f->blocks++) {
        b = round_up(plain + phyfec_crc_length(f->group_crc) * size_min(f->blocks, f->cbgs),
                     f->blocks);
        if (b / f->blocks + BLOCK_CRC_BITS <= k_cb)
            break;
    }
    f->data_bits = b / f->blocks;
    f->k_prime = f->data_bits + (f->blocks > 1 ? BLOCK_CRC_BITS : 0);
    f->z = nr_lifting_size_from(ceil_div(f->k_prime, information_columns(f->base_graph, b)));
    f->k = (f->base_graph == 1 ? 22 : 10) * f->z;
    f->n = (f->base_graph == 1 ? 66 : 50) * f->z;
    f->groups = phyfec_nr_group_count(f->blocks, f->cbgs);
    return f->data_bits * f->blocks == b;
}

bool sch_format_derive(arena *a, sch_format *f)
{
    if (!segment(f))
        return arena_refuse(a,
                            "tbs=%zu with its CRC does not split into %zu equal code blocks; "
                            "tbs=%zu does, as does every size of TS 38.214 at its own rate",
                            f->tbs, f->blocks,
                            f->data_bits * f->blocks - phyfec_crc_length(f->crc));
    const size_t least = f->k_prime - NR_LDPC_PUNCTURED * f->z;
    if (f->tbs_lbrm && phyfec_nr_limited_buffer(f->tbs_lbrm, f->blocks, f->n) < least)
        return arena_refuse(a, "tbs_lbrm=%zu leaves a code block less than its %zu systematic bits",
                            f->tbs_lbrm, least);
    return true;
}

/* The punctured columns lie before the buffer, so the lowest rate alone gives Nmax. */
size_t sch_longest_buffer(const sch_format *f)
{
    const size_t limited =
        f->tbs_lbrm ? phyfec_nr_limited_buffer(f->tbs_lbrm, f->blocks, f->n) : f->n;
    return f->min_rate > 0
               ? size_min(limited, (size_t)((double)most_block_bits(f) / f->min_rate + 1e-6))
               : limited;
}

size_t sch_group_of(const sch_format *f, size_t block)
{
    size_t group = 0;
    while (sch_group_start(f, group + 1) <= block)
        group++;
    return group;
}

static size_t buffer_length(const sch_format *f, uint32_t groups, size_t group)
{
    size_t total = 0;
    for (size_t g = 0; g < f->groups; g++)
        total += f->weights[g] * sch_blocks_in(f, groups & 1u << g);
    return phyfec_nr_weighted_buffer(f->soft_buffer, f->weights[group], total, f->rounds_up, f->n,
                                     sch_longest_buffer(f));
}

size_t sch_blocks_in(const sch_format *f, uint32_t groups)
{
    size_t count = 0;
    for (size_t g = 0; g < f->groups; g++)
        count += groups >> g & 1 ? sch_group_start(f, g + 1) - sch_group_start(f, g) : 0;
    return count;
}

phyfec_status sch_parse_cbgti(const sch_format *f, const char *text, uint32_t *groups,
                              phyfec_error *error)
{
    if (strlen(text) != f->groups || strspn(text, "01") != f->groups)
        return error_set(
            error, PHYFEC_BAD_ARGUMENT,
            "cbgti=%.40s must be one 0 or 1 for each of %zu groups (cbgs=%zu, %zu code "
            "blocks)",
            text, f->groups, f->cbgs, f->blocks);
    *groups = 0;
    for (size_t g = 0; g < f->groups; g++)
        *groups |= (uint32_t)(text[g] == '1') << g;
    return *groups ? PHYFEC_SUCCESS
                   : error_set(error, PHYFEC_BAD_ARGUMENT, "cbgti=%s has no group set", text);
}

phyfec_status sch_check(const sch_format *f, const sch_transmission *t, phyfec_error *error)
{
    const phyfec_status bad = PHYFEC_BAD_ARGUMENT;
    if (t->rv > 3)
        return error_set(error, bad, "rv=%zu is not from 0 to 3", t->rv);
    if (t->qm < 1 || t->qm > SCH_MAX_QM || (t->qm > 1 && t->qm % 2))
        return error_set(error, bad, "qm=%zu is not one of 1, 2, 4, 6, 8", t->qm);
    if (t->layers < 1 || t->layers > SCH_MAX_LAYERS)
        return error_set(error, bad, "layers=%zu is not from 1 to %d", t->layers, SCH_MAX_LAYERS);
    if (!t->groups || t->groups > sch_all_groups(f))
        return error_set(error, bad, "cbgti must set one or more of the %zu groups, and no other",
                         f->groups);
    const size_t step = t->qm * t->layers, sent = sch_blocks_in(f, t->groups);
    if (t->g % step)
        return error_set(error, bad, "g=%zu is not a multiple of qm x layers = %zu", t->g, step);
    if (t->g < step * sent || t->g > SCH_MAX_G)
        return error_set(error, bad, "g=%zu is not from %zu (a symbol a code block) to %d", t->g,
                         step * sent, SCH_MAX_G);
    const size_t least = f->k_prime - NR_LDPC_PUNCTURED * f->z;
    for (size_t g = 0; f->soft_buffer && g < f->groups; g++)
        if (t->groups >> g & 1 && buffer_length(f, t->groups, g) < least)
            return error_set(error, bad,
                             "soft_buffer=%zu gives a block less than its %zu systematic bits, of "
                             "which %zu code blocks have %zu",
                             f->soft_buffer, least, sent, sent * least);
    return PHYFEC_SUCCESS;
}

static sch_buffer buffer_of(const sch_format *f, size_t length, size_t rv)
{
    /* Table 5.4.2.1-2. */
    static const size_t start_column[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
    const size_t unsent = NR_LDPC_PUNCTURED * f->z;
    return (sch_buffer){length, start_column[f->base_graph - 1][rv] * length / f->n * f->z,
                        f->k_prime - unsent, f->k - unsent};
}

bool sch_next_run(const sch_buffer *buffer, sch_run *run)
{
    size_t at = run->length ? run->position + run->length : buffer->start;
    if (at >= buffer->filler_start && at < buffer->filler_end)
        at = buffer->filler_end;
    if (at >= buffer->length)
        at = 0;
    const size_t end = at < buffer->filler_start ? buffer->filler_start : buffer->length;
    const size_t length = size_min(end - at, run->left);
    *run = (sch_run){at, length, run->done + run->length, run->left - length};
    return length > 0;
}

size_t sch_reach(const sch_buffer *buffer, size_t e)
{
    size_t reach = 0;
    for (sch_run run = {.left = size_min(e, buffer->length)}; sch_next_run(buffer, &run);)
        reach = size_max(reach, run.position + run.length);
    return reach;
}

size_t sch_deal(const sch_format *f, const sch_transmission *t, sch_share *shares)
{
    const size_t sent = sch_blocks_in(f, t->groups);
    size_t j = 0, offset = 0;
    for (size_t g = 0; g < f->groups; g++)
        for (size_t block = sch_group_start(f, g);
             t->groups >> g & 1 && block < sch_group_start(f, g + 1); block++) {
            shares[j] =
                (sch_share){block, offset, phyfec_nr_output_length(t->g, t->qm, t->layers, sent, j),
                            buffer_of(f, buffer_length(f, t->groups, g), t->rv)};
            offset += shares[j++].e;
        }
    return sent;
}
