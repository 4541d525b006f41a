/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"

#include <phyfec/nr_sch.h>

size_t phyfec_nr_group_count(size_t blocks, size_t cbgs) { return size_min(blocks, cbgs); }

size_t phyfec_nr_group_start(size_t blocks, size_t cbgs, size_t group)
{
    const size_t groups = phyfec_nr_group_count(blocks, cbgs);
    if (!groups || group > groups)
        return 0;
    return group * (blocks / groups) + size_min(group, blocks % groups);
}

size_t phyfec_nr_output_length(size_t g, size_t qm, size_t layers, size_t sent, size_t j)
{
    const size_t step = qm * layers;
    if (!step || j >= sent)
        return 0;
    const size_t symbols = g / step;
    return step * (symbols / sent + (j >= sent - symbols % sent));
}

size_t phyfec_nr_limited_buffer(size_t tbs_lbrm, size_t blocks, size_t n)
{
    return blocks ? size_min(n, 3 * tbs_lbrm / (2 * blocks)) : 0;
}

size_t phyfec_nr_weighted_buffer(size_t n_ir, size_t weight, size_t total_weight, bool round_up,
                                 size_t kw, size_t n_max)
{
    if (!weight || weight > total_weight)
        return 0;
    const size_t share = (n_ir * weight + (round_up ? total_weight - 1 : 0)) / total_weight;
    return size_min(n_ir ? share : kw, n_max ? size_min(kw, n_max) : kw);
}

size_t phyfec_nr_shared_buffer(size_t n_ir, size_t sent, size_t kw, size_t n_max)
{
    return phyfec_nr_weighted_buffer(n_ir, 1, sent, false, kw, n_max);
}

size_t phyfec_nr_soft_buffer(size_t n_soft, double k_c, size_t k_mimo, size_t processes,
                             size_t m_limit)
{
    /* K_C is a small fraction such as 3/2 or 8/3; in 240ths it divides exactly. */
    const size_t parts = k_c >= 1 && k_c <= 1024 ? (size_t)(k_c * 240 + 0.5) : 0;
    const size_t divisor = parts * k_mimo * size_min(processes, m_limit);
    return divisor ? n_soft * 240 / divisor : 0;
}
