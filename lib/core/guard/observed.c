/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "guard/observed.h"

#include <string.h>

static void count_unhit(const observed_error *error, const bool *taken, size_t *hits)
{
    for (; error; error = error->earlier) {
        bool hit = false;
        for (size_t i = 0; i < error->count; i++)
            hit |= taken[error->positions[i]];
        for (size_t i = 0; !hit && i < error->count; i++)
            hits[error->positions[i]]++;
    }
}

const phyfec_design_guard *choose_from_observed(arena *a, const observed_error *latest,
                                                const uint8_t *parity, size_t n,
                                                const phyfec_design_guard *given)
{
    phyfec_design_guard *guard = ARENA_NEW(a, phyfec_design_guard, 1);
    uint16_t *positions = ARENA_NEW(a, uint16_t, n);
    bool *taken = ARENA_NEW(a, bool, n);
    size_t *hits = ARENA_NEW(a, size_t, n + 1), count = 0;
    if (!arena_ok(a))
        return NULL;
    for (; count < given->count; count++)
        taken[positions[count] = given->positions[count]] = true;
    for (;;) {
        count_unhit(latest, taken, memset(hits, 0, n * sizeof *hits));
        size_t best = n;
        for (size_t i = 0; i < n; i++)
            best = !parity[i] && hits[i] > hits[best] ? i : best;
        if (best == n)
            break;
        taken[positions[count++] = (uint16_t)best] = true;
    }
    *guard = (phyfec_design_guard){count, count, positions};
    return guard;
}
