/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How far an iteration of either quasi-cyclic kernel has come. It is a local copy of what they
 * need, as their stores could alias the schedule. */
#ifndef PHYFEC_LDPC_QC_CURSOR_H
#define PHYFEC_LDPC_QC_CURSOR_H

#include "ldpc/check.h"
#include "ldpc/qc_schedule.h"

typedef struct {
    const uint32_t *reads, *writes;
    vi8 *messages;
    const vi8 *old;
    size_t old_step;
    int8_t *posteriors, *spare;
    size_t z, vectors;
} qc_cursor;

SIMD_INLINE qc_cursor cursor_start(const qc_schedule *s, bool first)
{
    const qc_pass pass = first ? s->first : s->later;
    return (qc_cursor){pass.reads,
                       pass.writes,
                       (vi8 *)s->messages,
                       (const vi8 *)(first ? s->zeros : s->messages),
                       !first,
                       s->posteriors,
                       s->spare,
                       s->z,
                       s->vectors};
}

/* Past one vector of checks. */
SIMD_INLINE void cursor_advance(qc_cursor *at, size_t degree)
{
    at->reads += degree;
    at->messages += degree;
    at->old += degree * at->old_step;
}

#endif
