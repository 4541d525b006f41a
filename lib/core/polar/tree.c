/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "polar/tree.h"

static polar_node bit_kind(const polar_code *code, size_t position)
{
    switch (code->roles[position]) {
    case POLAR_INFORMATION:
        return position < code->parity_end ? NODE_SUMMED_BIT : NODE_FREE;
    case POLAR_PARITY:
        return NODE_PARITY_BIT;
    default:
        return NODE_FROZEN;
    }
}

static polar_node joined_kind(polar_node left, polar_node right, unsigned stage)
{
    if (left == right && (left == NODE_FROZEN || left == NODE_FREE || left == NODE_BEYOND))
        return left;
    if (left == NODE_FROZEN && right == (stage == 1 ? NODE_FREE : NODE_REPEAT))
        return NODE_REPEAT;
    if (right == NODE_FREE && left == (stage == 2 ? NODE_REPEAT : NODE_EVEN))
        return NODE_EVEN;
    return NODE_MIXED;
}

uint8_t *polar_tree_create(arena *a, const polar_code *code, size_t first, size_t end)
{
    const size_t n = code->n;
    uint8_t *tree = ARENA_NEW(a, uint8_t, 2 * n + n / 8);
    if (!tree)
        return NULL;
    for (size_t i = 0; i < n; i++)
        tree[n + i] = i < first ? NODE_FROZEN : i < end ? bit_kind(code, i) : NODE_BEYOND;
    for (size_t i = 0; i < n; i++)
        tree[2 * n + i / 8] |= (uint8_t)((tree[n + i] != NODE_FREE) << i % 8);
    for (unsigned stage = 1; stage <= code->stages; stage++)
        for (size_t node = n >> stage; node < 2 * (n >> stage); node++)
            tree[node] = joined_kind(tree[2 * node], tree[2 * node + 1], stage);
    return tree;
}
