/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 5.4.2.2: the bit interleaver, f[i + j qm] = e[i E / qm + j], on bytes. */
#ifndef PHYFEC_NR_SCH_INTERLEAVER_H
#define PHYFEC_NR_SCH_INTERLEAVER_H

#include "simd/dispatch.h"

typedef struct {
    void (*interleave)(const void *e, size_t count, size_t qm, void *f);
    void (*deinterleave)(const void *f, size_t count, size_t qm, void *e);
} sch_kernels;

KERNEL_DECLARE(sch_kernels, sch_ops);

#endif
