/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How both quasi-cyclic kernels go through the layers. */
#ifndef PHYFEC_LDPC_QC_CURSOR_H
#define PHYFEC_LDPC_QC_CURSOR_H

#include "ldpc/check.h"
#include "ldpc/qc_schedule.h"

/* How far an iteration has come. It is a local copy, as stores could alias the schedule. */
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

/* Each kernel defines these two. `fixed` is as for EACH_EDGE. */
SIMD_INLINE void update_layer(const check_constants *k, qc_cursor *at, qc_layer layer,
                              size_t fixed);
SIMD_INLINE void test_layer(const qc_schedule *s, qc_layer layer, bool leaf, bool *failed,
                            size_t fixed);

static void iterate_layers(const qc_schedule *s, bool first)
{
    const check_constants k = constants_for(CHECK_MIN_SUM);
    qc_cursor at = cursor_start(s, first);
    for (const qc_layer *layer = s->layers, *end = layer + s->layer_count; layer < end; layer++)
        BY_DEGREE(USUAL_DEGREES, layer->degree, update_layer, &k, &at, *layer)
}

SIMD_INLINE bool holds_as(const qc_schedule *s, bool leaves)
{
    for (const qc_layer *layer = s->layers; layer < s->layers + s->layer_count; layer++) {
        bool failed = false;
        if ((layer->leaf >= 0) != leaves)
            continue;
        BY_DEGREE(USUAL_DEGREES, layer->degree, test_layer, s, *layer, leaves, &failed)
        if (failed)
            return false;
    }
    return true;
}

static bool holds(const qc_schedule *s, bool leaves)
{
    return leaves ? holds_as(s, true) : holds_as(s, false);
}

#endif
