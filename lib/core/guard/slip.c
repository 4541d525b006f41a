/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turning every block of a quasi-cyclic codeword by d bits gives a codeword. A stream that slipped
 * by d holds just that word, but for the d lanes of each block that came from its neighbour. So the
 * word found names its own rival: the same bits, with those lanes taken from the next block. The
 * test is the likelihood ratio between the two. */
#include "guard/sync.h"

#include "base/sizes.h"

#include <math.h>

/* The LLR by which a slip must win. At most e^-LLR of good frames can lose by that much; with many
 * blocks far fewer do, as they lead by so much. */
static float odds_for(size_t blocks) { return blocks < 16 ? 8 : blocks < 40 ? 6 : 5; }

/* A lead, as an LLR, at which the leaves need not be looked at. */
#define CLEAR_LEAD 3

struct slip_test {
    const sync_kernels *kernels;
    const margin_kernels *sums;
    ldpc_engine *engine;
    size_t first; /* the first column that is sent, rounded down to its block */
    int8_t *agreement;
};

slip_test *slip_create(arena *a, ldpc_engine *engine)
{
    const ldpc_matrix *h = engine->h;
    slip_test *t = h->z > 1 ? ARENA_NEW(a, slip_test, 1) : NULL;
    if (!t)
        return NULL;
    *t = (slip_test){KERNEL_PICK(sync_ops, arena_isa(a)), KERNEL_PICK(margin_ops, arena_isa(a)),
                     engine, 0, ARENA_NEW(a, int8_t, h->columns.count)};
    while (h->punctured[t->first])
        t->first += h->z;
    return t;
}

typedef struct {
    int slip, lead;
} rival;

static rival best_rival(const slip_test *t, const int8_t *values, const uint8_t *word, size_t bits)
{
    const size_t z = t->engine->h->z;
    int16_t evidence[2 * SLIP_MOST];
    t->kernels->weigh_wraps(values + t->first, word + t->first, z, (bits - t->first) / z, evidence);
    rival best = {0, INT16_MAX};
    for (int d = 1, late = 0, early = 0, most = (int)size_min(SLIP_MOST, z - 1); d <= most; d++) {
        late += evidence[SLIP_MOST - d];
        early += evidence[SLIP_MOST + d - 1];
        best = late < best.lead ? (rival){d, late} : best;
        best = early < best.lead ? (rival){-d, early} : best;
    }
    return best;
}

int slip_find(slip_test *t, const int8_t *values, size_t known, uint8_t *word)
{
    const size_t n = t->engine->h->columns.count;
    rival best = best_rival(t, values, word, t->engine->core_bits);
    if (t->engine->core_bits < n && best.lead < CLEAR_LEAD * LDPC_UNIT) {
        engine_complete(t->engine, word);
        best = best_rival(t, values, word, n);
    }
    if (best.lead >= 0)
        return 0;
    /* The decoder's scale is that of the threshold, and a better signal says more. */
    const margin_moments moments = t->sums->agree(values, word, n, t->agreement);
    const float scale = fmaxf(margin_gaussian_scale(moments, (int64_t)known), 1.0f / LDPC_UNIT);
    return (float)-best.lead * scale > odds_for(n / t->engine->h->z) ? best.slip : 0;
}
