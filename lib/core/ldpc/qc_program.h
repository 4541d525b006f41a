/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What qc_encoder.c plans and qc_encoder_kernel.c runs. */
#ifndef PHYFEC_LDPC_QC_PROGRAM_H
#define PHYFEC_LDPC_QC_PROGRAM_H

#include "simd/dispatch.h"

/* Sets one column to the XOR of rotated others. */
typedef struct {
    uint32_t target;
    uint32_t term_count;
    bool read_again; /* a later step uses the result */
} qc_step;

typedef struct {
    size_t z, stride, information_columns;
    /* A column every `stride` bytes, written twice in a row, so that any rotation is a plain read.
     */
    uint8_t *columns;
    qc_step *steps;
    uint32_t *terms; /* offsets into `columns`, step after step */
} qc_program;

#define QC_PLANES 8

typedef struct {
    size_t lanes;
    void (*run)(const qc_program *program, const uint8_t *information, size_t steps, size_t first,
                size_t end, uint8_t *out);
    /* Between up to QC_PLANES frames of at least a vector, end to end, and the bits of one's bytes.
     */
    void (*merge)(const uint8_t *frames, size_t count, size_t bits, uint8_t *planes);
    void (*split)(const uint8_t *planes, size_t count, size_t bits, uint8_t *frames);
} qc_encoder_kernels;

KERNEL_DECLARE(qc_encoder_kernels, qc_encoder_ops);

#endif
