/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What qc_decoder.c plans and its two kernels run. Each explains its layout. */
#ifndef PHYFEC_LDPC_QC_SCHEDULE_H
#define PHYFEC_LDPC_QC_SCHEDULE_H

#include "ldpc/check_rule.h"
#include "simd/dispatch.h"

#define QC_TURN_BYTES 64

typedef struct {
    uint32_t degree; /* its leaf apart */
    uint32_t edges;  /* index of its first edge; times `vectors`, of its first read */
    int32_t leaf;    /* offset of its leaf's column, or -1 */
} qc_layer;

/* Offsets into `posteriors`. Reads are listed by layer, vector from the last, and edge; writes by
 * edge. In a short column the write says where to read too, and the read is a turn's offset. */
typedef struct {
    uint32_t *reads, *writes;
} qc_pass;

/* Where a column lies between iterations, and how far into it its first bit. */
typedef struct {
    uint32_t offset, bit_zero;
} qc_rest;

typedef struct {
    size_t z, vectors;
    size_t stride; /* bytes from one place for a column to the next */
    size_t core_columns;
    size_t layer_count;
    qc_layer *layers;
    qc_pass first, later;
    uint32_t *check_reads; /* between iterations */
    qc_rest *rests;
    int8_t *posteriors; /* a frame is loaded into its first places */
    int8_t *messages;
    int8_t *spare; /* three vectors for each of a long column's; or the z turns of a short one */
    const int8_t *zeros; /* a vector for each core column, which are the first messages */
} qc_schedule;

typedef struct {
    size_t lanes;
    void (*prepare)(const qc_schedule *s); /* optional; once */
    /* Copies columns in. Sets heard[c] for each leaf column with a value that is not 0. */
    void (*load)(const qc_schedule *s, const int8_t *values, size_t columns, bool *heard);
    void (*iterate)(const qc_schedule *s, bool first);
    /* Whether the layers with a leaf, or those without, all hold. */
    bool (*holds)(const qc_schedule *s, bool leaves);
    bool (*all_decided)(const qc_schedule *s); /* no core posterior is 0 */
    void (*read)(const qc_schedule *s, size_t count, uint8_t *bits);
} qc_decoder_kernels;

KERNEL_DECLARE(qc_decoder_kernels, qc_short_ops); /* for z up to its lanes */
KERNEL_DECLARE(qc_decoder_kernels, qc_long_ops);

#endif
