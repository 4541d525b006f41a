/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/lte/sync.h"

#include "radio/sequence.h"
#include "radio/vector.h"

enum { WIDTH = LTE_SYNC_CARRIERS, CENTRE = WIDTH / 2, LAYOUTS = 4, REACH = 5 /* carriers */ };

/* 6.11.1.1, in which the two halves are one sequence without its middle. */
static void make_primary(unsigned sector, cfloat *d)
{
    static const unsigned roots[] = {25, 29, 34};
    for (unsigned n = 0; n < WIDTH; n++)
        d[n] = n == CENTRE ? 0 : (cfloat)cd_turn(-(double)(roots[sector] * n * (n + 1)) / 126);
}

/* 6.11.2.1. */
static void make_secondary(unsigned id, unsigned half, cfloat *d)
{
    float s[31], c[31], z[31];
    m_sequence(5, 0x05, 0x10, s);
    m_sequence(5, 0x09, 0x10, c);
    m_sequence(5, 0x17, 0x10, z);
    const unsigned group = id / 3, sector = id % 3, q0 = group / 30;
    const unsigned q = (group + q0 * (q0 + 1) / 2) / 30, m = group + q * (q + 1) / 2;
    const unsigned shifts[2] = {m % 31, (m % 31 + m / 31 + 1) % 31};
    const unsigned even = shifts[half], odd = shifts[!half];
    for (unsigned n = 0; n < 31; n++) {
        d[2 * n + (2 * n >= CENTRE)] = s[(n + even) % 31] * c[(n + sector) % 31];
        d[2 * n + 1 + (2 * n + 1 >= CENTRE)] =
            s[(n + odd) % 31] * c[(n + sector + 3) % 31] * z[(n + even % 8) % 31];
    }
}

lte_sync *lte_sync_create(arena *a, const ofdm *o)
{
    lte_sync *sync = ARENA_NEW(a, lte_sync, 1);
    if (!sync)
        return NULL;
    sync->ofdm = o;
    for (unsigned sector = 0; sector < 3; sector++)
        make_primary(sector, sync->primary[sector]);
    for (unsigned i = 0; i < 2 * 3 * LTE_GROUPS; i++)
        make_secondary(i / 2, i % 2, sync->secondary[i / 2][i % 2]);
    return sync;
}

static lte_cell layout(unsigned i)
{
    return (lte_cell){.tdd = i & 1, .extended = i >> 1, .blocks = LTE_LEAST_BLOCKS};
}

static double lead(const lte_cell *cell)
{
    return lte_primary_time(cell) - lte_secondary_time(cell);
}

/* At unit energy, so that no burst of interference outweighs the other half frames. */
static bool read_symbol(const lte_sync *sync, stretch in, lte_timing t, double time, cfloat *out)
{
    const lte_cell usual = layout(0);
    ofdm_demodulate(sync->ofdm, in, lte_place(&usual, t, time), WIDTH, out);
    out[CENTRE] = 0;
    const float energy = vector_energy(out, WIDTH);
    if (energy > 1e-30F)
        vector_scale(out, 1 / sqrtf(energy), WIDTH, out);
    return energy > 1e-30F;
}

/* For each layout, the secondary symbols of the even and the odd half frames against the channel.
 */
static void gather(const lte_sync *sync, stretch in, unsigned sector, lte_timing t,
                   cfloat sums[LAYOUTS][2][WIDTH])
{
    cfloat got[WIDTH], channel[WIDTH];
    for (unsigned h = 0; t.start + h * LTE_FRAME / 2 * t.unit < (double)in.to; h++) {
        if (!read_symbol(sync, in, t, h * LTE_FRAME / 2, got))
            continue;
        vector_against(got, sync->primary[sector], WIDTH, got);
        carriers_smooth(got, WIDTH, REACH, channel);
        for (unsigned i = 0; i < LAYOUTS; i++) {
            const lte_cell cell = layout(i);
            read_symbol(sync, in, t, h * LTE_FRAME / 2 - lead(&cell), got);
            vector_against(got, channel, WIDTH, got);
            vector_add(sums[i][h % 2], got, WIDTH, sums[i][h % 2]);
        }
    }
}

lte_candidate lte_identify(const lte_sync *sync, stretch in, unsigned sector, lte_timing primary)
{
    cfloat sums[LAYOUTS][2][WIDTH] = {{{0}}};
    gather(sync, in, sector, primary, sums);
    lte_candidate best = {.score = 0};
    for (unsigned i = 0; i < LAYOUTS; i++) {
        const double energy = vector_energy(sums[i][0], WIDTH) + vector_energy(sums[i][1], WIDTH);
        for (unsigned trial = 0; energy > 0 && trial < 2 * LTE_GROUPS; trial++) {
            const unsigned id = trial / 2 * 3 + sector, half = trial % 2;
            const cdouble fit = vector_correlate(sums[i][0], sync->secondary[id][half], WIDTH) +
                                vector_correlate(sums[i][1], sync->secondary[id][!half], WIDTH);
            if (cd_power(fit) <= best.score * energy)
                continue;
            best = (lte_candidate){layout(i), primary, cd_power(fit) / energy};
            best.cell.id = id;
            best.timing.start -=
                (lte_primary_time(&best.cell) + (half ? 0.5 : 1) * LTE_FRAME) * primary.unit;
            best.timing.frequency -= carg(fit) / (2 * PI * lead(&best.cell) * primary.unit);
        }
    }
    return best;
}

/* The channel comes from the secondary signal alone, as neighbours may share the primary one. */
void lte_sync_cancel(const lte_sync *sync, stretch in, const lte_cell *cell, lte_timing t)
{
    const double half = LTE_FRAME / 2, prefix = lte_prefix(cell) * t.unit;
    cfloat got[WIDTH], channel[WIDTH];
    for (int h = (int)floor(((double)in.from - t.start) / t.unit / half);
         t.start + h * half * t.unit < (double)in.to; h++) {
        const cfloat *secondary = sync->secondary[cell->id][h & 1];
        const ofdm_place at = lte_place(cell, t, h * half + lte_secondary_time(cell));
        if (!ofdm_demodulate(sync->ofdm, in, at, WIDTH, got))
            continue;
        vector_times(got, secondary, WIDTH, got);
        got[CENTRE] = (got[CENTRE - 1] + got[CENTRE + 1]) / 2;
        carriers_smooth(got, WIDTH, REACH, channel);
        vector_times(channel, secondary, WIDTH, got);
        ofdm_cancel(sync->ofdm, in, at, prefix, WIDTH, got);
        vector_times(channel, sync->primary[cell->id % 3], WIDTH, got);
        ofdm_cancel(sync->ofdm, in, lte_place(cell, t, h * half + lte_primary_time(cell)), prefix,
                    WIDTH, got);
    }
}
