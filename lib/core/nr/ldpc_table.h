/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two base graphs of 5G's LDPC code. */
#ifndef PHYFEC_NR_LDPC_TABLE_H
#define PHYFEC_NR_LDPC_TABLE_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t row, column;
    uint16_t shift[8]; /* for each set of lifting sizes */
} nr_base_entry;

typedef struct {
    size_t rows, columns, entry_count;
    const nr_base_entry *entries;
} nr_base_graph;

extern const nr_base_graph nr_base_graphs[2];

#endif
