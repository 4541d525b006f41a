/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 7.2: how a transport block is cut up, and which bits a transmission carries. */
#ifndef PHYFEC_NR_SCH_FORMAT_H
#define PHYFEC_NR_SCH_FORMAT_H

#include "base/crc.h"

#include <phyfec/nr_sch.h>

#define SCH_MAX_G (1 << 24)
#define SCH_MAX_QM 8
#define SCH_MAX_LAYERS 4
#define SCH_MAX_BLOCKS 337 /* of the largest transport block on base graph 2, with group CRCs */

/* What holds for every transmission of a transport block. */
typedef struct {
    size_t tbs;
    double rate;
    size_t cbgs;
    size_t tbs_lbrm, soft_buffer; /* 0 for no limit */
    double min_rate;              /* the same */
    bool rounds_up;
    size_t weights[PHYFEC_NR_MAX_GROUPS]; /* of each group's blocks, in the soft buffer */
    /* Each group then ends with this CRC, and zeros follow the transport block's to fill the last.
     * A lone code block gets none. */
    phyfec_crc group_crc;

    /* sch_format_derive fills in the rest. */
    phyfec_crc crc;
    size_t base_graph, blocks, groups, z;
    size_t data_bits; /* in each code block, before its own CRC */
    size_t k_prime;   /* the same with the code block's CRC */
    size_t k, n;      /* with filler bits; encoded, less the 2 z that are never sent */
} sch_format;

bool sch_format_derive(arena *a, sch_format *format);

typedef struct {
    size_t g, qm, layers, rv;
    uint32_t groups; /* bit i is set if group i is sent */
} sch_transmission;

static inline uint32_t sch_all_groups(const sch_format *f) { return (1u << f->groups) - 1; }

static inline size_t sch_group_start(const sch_format *f, size_t group)
{
    return phyfec_nr_group_start(f->blocks, f->groups, group);
}

size_t sch_group_of(const sch_format *f, size_t block);

/* Of a group's blocks, without any CRC of the group's. */
static inline size_t sch_group_bits(const sch_format *f, size_t group)
{
    return (sch_group_start(f, group + 1) - sch_group_start(f, group)) * f->data_bits -
           phyfec_crc_length(f->group_crc);
}

size_t sch_blocks_in(const sch_format *f, uint32_t groups);

/* Reads one 0 or 1 a group, the first group first. */
phyfec_status sch_parse_cbgti(const sch_format *f, const char *text, uint32_t *groups,
                              phyfec_error *error);

/* Refuses a transmission that the functions below could not serve. */
phyfec_status sch_check(const sch_format *f, const sch_transmission *t, phyfec_error *error);

/* 5.4.2.1: the circular buffer. Positions count from the first bit that can be sent. */
typedef struct {
    size_t length, start;
    size_t filler_start, filler_end;
} sch_buffer;

/* The most that a block's buffer can be, whatever else is sent. */
size_t sch_longest_buffer(const sch_format *f);

/* Bit selection, as runs of neighbouring positions. Start with `left` set to E and the rest 0. */
typedef struct {
    size_t position, length; /* of this run in the buffer */
    size_t done, left;       /* bits before this run, and after it */
} sch_run;

bool sch_next_run(const sch_buffer *buffer, sch_run *run);

/* One past the last position that E bits reach. */
size_t sch_reach(const sch_buffer *buffer, size_t e);

/* A code block's part of a transmission. */
typedef struct {
    size_t block, offset, e;
    sch_buffer buffer;
} sch_share;

/* Lists the blocks that are sent, and returns how many. */
size_t sch_deal(const sch_format *f, const sch_transmission *t, sch_share *shares);

#endif
