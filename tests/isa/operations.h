/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every operation of the vector layer, for comparing one set with another. */
#ifndef PHYFEC_TESTS_OPERATIONS_H
#define PHYFEC_TESTS_OPERATIONS_H

#include "simd/dispatch.h"

#define MOST_OPERATIONS 80

typedef struct {
    const char *name;
    int8_t bytes[MOST_LANES];
} operation_result;

typedef struct {
    /* Applies each to three times MOST_LANES bytes, and returns how many the set has. */
    size_t (*apply_all)(const int8_t *in, operation_result *results);
} operation_kernels;

KERNEL_DECLARE(operation_kernels, operations);

#endif
