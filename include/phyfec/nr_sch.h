/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sizes of 5G's shared channels. All are in bits or soft values, and a function returns 0 for
 * arguments that make no sense. */
#ifndef PHYFEC_NR_SCH_H
#define PHYFEC_NR_SCH_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

#define PHYFEC_NR_MAX_TBS 1277992
#define PHYFEC_NR_MAX_GROUPS 8

typedef struct {
    size_t prbs;       /* resource blocks, 1 to 275 */
    size_t re_per_prb; /* N'_RE: resource elements for data in each, 1 to 168 */
    double rate;       /* the target code rate, between 0 and 1 */
    size_t qm, layers;
    double scaling; /* S of table 5.1.3.2-2: 1, 0.5 or 0.25 */
} phyfec_nr_allocation;

/* TS 38.214 5.1.3.2: the transport block size. */
size_t phyfec_nr_tbs(const phyfec_nr_allocation *allocation, phyfec_error *error);

/* TS 38.214 5.1.7.1: `blocks` code blocks form min(cbgs, blocks) groups. Group g holds the blocks
 * from its start to that of group g + 1. */
size_t phyfec_nr_group_count(size_t blocks, size_t cbgs);
size_t phyfec_nr_group_start(size_t blocks, size_t cbgs, size_t group);

/* TS 38.212 5.4.2.1: E for the j-th of the `sent` blocks that share `g` bits. `layers` is 2 for
 * transmit diversity. */
size_t phyfec_nr_output_length(size_t g, size_t qm, size_t layers, size_t sent, size_t j);

/* TS 38.212 5.4.2.1: Ncb with a limited buffer, for `blocks` code blocks of `n` encoded bits. */
size_t phyfec_nr_limited_buffer(size_t tbs_lbrm, size_t blocks, size_t n);

/* A block's buffer when N_IR is shared among the `sent` blocks: min(floor(n_ir / sent), kw, n_max),
 * where kw is its encoded length and n_max the encoder's longest. An n_ir or n_max of 0 leaves that
 * term out, which gives the other two forms. */
size_t phyfec_nr_shared_buffer(size_t n_ir, size_t sent, size_t kw, size_t n_max);

/* The same for a block that gets `weight` of the `total_weight` of those sent, rounded either way.
 */
size_t phyfec_nr_weighted_buffer(size_t n_ir, size_t weight, size_t total_weight, bool round_up,
                                 size_t kw, size_t n_max);

/* N_IR from a terminal's capability: floor(n_soft / (k_c x k_mimo x min(processes, m_limit))).
 * m_limit is usually 8. */
size_t phyfec_nr_soft_buffer(size_t n_soft, double k_c, size_t k_mimo, size_t processes,
                             size_t m_limit);

PHYFEC_END_API
#endif
