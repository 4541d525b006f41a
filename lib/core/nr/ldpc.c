/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nr/ldpc.h"

#include "nr/ldpc_table.h"

#include <string.h>

/* Table 5.3.2-1: set i holds the sizes whose odd part is 2i + 1. */
static size_t lifting_set(size_t z)
{
    while (z % 2 == 0)
        z /= 2;
    return z / 2;
}

size_t nr_lifting_size_from(size_t z)
{
    for (z = z < 2 ? 2 : z; z <= NR_LDPC_MAX_Z; z++)
        if (lifting_set(z) < 8)
            return z;
    return 0;
}

qc_matrix *nr_ldpc_matrix(arena *a, size_t base_graph, size_t z)
{
    const nr_base_graph *graph = &nr_base_graphs[base_graph - 1];
    qc_matrix *h = ARENA_NEW(a, qc_matrix, 1);
    int16_t *shifts = ARENA_NEW(a, int16_t, graph->rows * graph->columns);
    if (!h || !shifts)
        return NULL;
    memset(shifts, -1, graph->rows * graph->columns * sizeof *shifts);
    for (const nr_base_entry *e = graph->entries; e < graph->entries + graph->entry_count; e++)
        shifts[e->row * graph->columns + e->column] = (int16_t)(e->shift[lifting_set(z)] % z);
    *h = (qc_matrix){graph->rows, graph->columns, z, shifts};
    return h;
}

qc_decoder *nr_ldpc_decoder(arena *a, const qc_matrix *h)
{
    return qc_decoder_create(a, h, h->rows - NR_LDPC_CORE_ROWS, NR_LDPC_PUNCTURED);
}
