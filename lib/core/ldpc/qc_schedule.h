/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What qc_decoder.c plans and qc_decoder_kernel.c runs. The kernel explains the layout. */
#ifndef PHYFEC_LDPC_QC_SCHEDULE_H
#define PHYFEC_LDPC_QC_SCHEDULE_H

#include "simd/dispatch.h"

#define QC_MAX_WIDTH 4

typedef struct {
    uint32_t degree; /* its leaf apart */
    uint32_t edges;  /* index of its first edge; times `groups`, of its first read offset */
    int32_t leaf;    /* offset of its leaf's column, or -1 */
} qc_layer;

typedef struct {
    size_t z;
    size_t width, groups; /* a column is `groups` runs of `width` vectors */
    size_t stride;        /* bytes from one column to the next */
    size_t core_columns;
    size_t layer_count;
    qc_layer *layers;
    /* Offsets into `posteriors`. Reads are listed by layer, group and edge; writes by edge. */
    uint32_t *first_reads; /* in the first iteration */
    uint32_t *reads;       /* in later ones */
    uint32_t *check_reads; /* between iterations */
    uint32_t *writes;
    uint32_t *bit_zero; /* for each column, where its first bit lies between iterations */
    int8_t *posteriors;
    int8_t *messages;
    int8_t *minima; /* three vectors for each of a column's */
} qc_schedule;

typedef struct {
    /* Copies columns in. Sets heard[c] for each leaf column with a value that is not 0. */
    void (*load)(const qc_schedule *s, const int8_t *values, size_t columns, bool *heard);
    void (*iterate)(const qc_schedule *s, bool first);
    /* Whether the layers with a leaf, or those without, all hold. */
    bool (*holds)(const qc_schedule *s, bool leaves);
    /* The core posteriors that are 0, counting some twice. */
    size_t (*count_undecided)(const qc_schedule *s);
    void (*read)(const qc_schedule *s, size_t count, uint8_t *bits);
} qc_decoder_kernels;

KERNEL_DECLARE(qc_decoder_kernels, qc_decoder_ops);

#endif
