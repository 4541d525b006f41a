/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoding tree of one segment. Node 1 is the whole word, and node i has the halves 2i and
 * 2i + 1; a node at stage s covers 2^s positions. Known bits are taken off the signal beforehand,
 * so to the tree all frozen bits, and all earlier segments, are zeros. */
#ifndef PHYFEC_POLAR_TREE_H
#define PHYFEC_POLAR_TREE_H

#include "polar/code.h"

#include <string.h>

#define POLAR_MAX_STAGES 15

/* Partial sums are kept in words of 2^POLAR_WORD_STAGE bits. */
#define POLAR_WORD_STAGE 4

typedef enum {
    NODE_MIXED,
    NODE_FROZEN,
    NODE_FREE,       /* all information */
    NODE_REPEAT,     /* all frozen but the last */
    NODE_EVEN,       /* all information but the first: the words of even weight */
    NODE_BEYOND,     /* in a later segment */
    NODE_SUMMED_BIT, /* one information bit, on which a parity bit may depend */
    NODE_PARITY_BIT
} polar_node;

/* The polar_node of each node, for the segment on positions `first` to `end` - 1. */
uint8_t *polar_tree_create(arena *a, const polar_code *code, size_t first, size_t end);

/* The positions of a node of 32 that are not free, one a bit. They are kept after the nodes. */
static inline uint32_t polar_fixed(const uint8_t *tree, unsigned stages, size_t node)
{
    uint32_t fixed;
    memcpy(&fixed, tree + ((size_t)2 << stages) + 4 * node - ((size_t)1 << stages) / 8, 4);
    return fixed;
}

#endif
