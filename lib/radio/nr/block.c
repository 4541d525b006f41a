/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A base station turns each symbol by a phase that goes by its own carrier frequency, which a
 * listener does not know. So each symbol's phase is taken from its own known signals. */
#include "radio/nr/block.h"

#include "radio/correlator.h"
#include "radio/sequence.h"
#include "radio/vector.h"

enum {
    SYNC = NR_SYNC_CARRIERS,
    WIDTH = NR_BLOCK_CARRIERS,
    SYNC_FIRST = 56,
    GAP_FIRST = 48, /* the broadcast channel leaves room round the secondary signal */
    GAP_END = 192,
    PILOTS = 144,
    REACH = 6 /* carriers, over which the channel is smoothed at the least */
};

/* 7.4.2.2 and 7.4.2.3. */
nr_signals *nr_signals_create(arena *a)
{
    nr_signals *s = ARENA_NEW(a, nr_signals, 1);
    if (!s)
        return NULL;
    float x[SYNC], x0[SYNC], x1[SYNC];
    m_sequence(7, 0x11, 0x76, x);
    m_sequence(7, 0x11, 1, x0);
    m_sequence(7, 0x03, 1, x1);
    for (unsigned n = 0; n < SYNC; n++) {
        for (unsigned sector = 0; sector < 3; sector++)
            s->primary[sector][n] = x[(n + 43 * sector) % SYNC];
        for (unsigned cell = 0; cell <= NR_MAX_CELL; cell++)
            s->secondary[cell][n] = x0[(n + 15 * (cell / 336) + 5 * (cell % 3)) % SYNC] *
                                    x1[(n + cell / 3 % 112) % SYNC];
    }
    return (s->qpsk = constellation_create(a, 2)) ? s : NULL;
}

static void read_symbol(const nr_block *b, unsigned symbol, double frequency, cfloat *carriers)
{
    const double size = (double)b->ofdm->size;
    const ofdm_place at = {b->start + symbol * NR_SYMBOL * size, (NR_SYMBOL - 1) / 3 * size,
                           frequency, b->start, 0};
    ofdm_demodulate(b->ofdm, b->in, at, WIDTH, carriers);
}

double nr_identify(const nr_signals *s, unsigned sector, unsigned except, nr_block *b)
{
    cfloat got[WIDTH], *sync = got + SYNC_FIRST, channel[SYNC];
    read_symbol(b, 0, b->frequency, got);
    vector_against(sync, s->primary[sector], SYNC, sync);
    vector_scale(sync, 1 / sqrtf(vector_energy(sync, SYNC) + 1e-30F), SYNC, sync);
    carriers_smooth(sync, SYNC, 2 * REACH, channel);
    read_symbol(b, 2, b->frequency, got);
    vector_against(sync, channel, SYNC, sync);
    double best = 0;
    for (unsigned cell = sector; cell <= NR_MAX_CELL; cell += 3) {
        const double fit = cd_power(vector_correlate(sync, s->secondary[cell], SYNC));
        if (fit > best && cell != except) {
            best = fit;
            b->cell = cell;
        }
    }
    return best / (vector_energy(sync, SYNC) + 1e-30);
}

static double smooth_energy(const cfloat *values, size_t count, size_t reach)
{
    cfloat smooth[SYNC];
    carriers_smooth(values, count, reach, smooth);
    return vector_energy(smooth, count);
}

/* Returns whether the peak lay near. */
static bool refine_frequency(const nr_signals *s, nr_block *b)
{
    const double step = 0.25 / (double)b->ofdm->size;
    double fits[3];
    for (int i = 0; i < 3; i++) {
        cfloat got[WIDTH], *sync = got + SYNC_FIRST;
        read_symbol(b, 0, b->frequency + (i - 1) * step, got);
        vector_against(sync, s->primary[b->cell % 3], SYNC, sync);
        fits[i] = smooth_energy(sync, SYNC, 2 * REACH);
        read_symbol(b, 2, b->frequency + (i - 1) * step, got);
        vector_times(sync, s->secondary[b->cell], SYNC, sync);
        fits[i] = log(fits[i] + smooth_energy(sync, SYNC, 2 * REACH) + 1e-30);
    }
    const double offset = peak_offset(fits[0], fits[1], fits[2]);
    b->frequency += step * offset;
    return fabs(offset) < 0.3;
}

static bool is_broadcast(unsigned symbol, unsigned k)
{
    return symbol != 2 || k < GAP_FIRST || k >= GAP_END;
}

/* 7.4.1.4: the channel as each element with a known value shows it; 0 at the others. */
static void read_known(const nr_signals *s, const nr_block *b, cfloat got[][WIDTH], unsigned index,
                       cfloat known[][WIDTH])
{
    uint8_t c[2 * PILOTS], *next = c;
    gold_sequence(2048 * (index + 1) * (b->cell / 4 + 1) + 64 * (index + 1) + b->cell % 4, sizeof c,
                  c);
    for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol++)
        for (unsigned k = 0; k < WIDTH; k++) {
            const bool pilot = is_broadcast(symbol, k) && k % 4 == b->cell % 4;
            known[symbol][k] = pilot ? cf_times(got[symbol][k], conjf(pilot_of(next))) : 0;
            next += pilot ? 2 : 0;
        }
    vector_times(got[2] + SYNC_FIRST, s->secondary[b->cell], SYNC, known[2] + SYNC_FIRST);
}

static unsigned find_index(const nr_signals *s, const nr_block *b, cfloat got[][WIDTH])
{
    cfloat known[NR_BLOCK_SYMBOLS][WIDTH], smooth[WIDTH];
    unsigned found = 0;
    double best = 0;
    for (unsigned index = 0; index < 8; index++) {
        read_known(s, b, got, index, known);
        double fit = 0;
        for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol += 2) {
            carriers_smooth(known[symbol], WIDTH, 4 * REACH, smooth);
            fit += crealf(vector_correlate(known[symbol], smooth, WIDTH));
        }
        found = fit > best ? index : found;
        best = fmax(fit, best);
    }
    return found;
}

/* Turns the outer symbols to the phase of the middle one, and adds up all that is known. */
static void align(cfloat got[][WIDTH], cfloat known[][WIDTH], cfloat *sums, cfloat *counts)
{
    cfloat smooth[WIDTH];
    carriers_smooth(known[2], WIDTH, 2 * REACH, smooth);
    for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol++) {
        const double turn = -cargf(vector_correlate(known[symbol], smooth, WIDTH)) / (2 * PI);
        vector_rotate(got[symbol], WIDTH, turn, 0, got[symbol]);
        vector_rotate(known[symbol], WIDTH, turn, 0, known[symbol]);
        for (unsigned k = 0; k < WIDTH; k++) {
            sums[k] += known[symbol][k];
            counts[k] += known[symbol][k] != 0;
        }
    }
}

/* Smooths as widely as best predicts each known value from the others, and returns that error. */
static double estimate_channel(cfloat known[][WIDTH], const cfloat *sums, const cfloat *counts,
                               cfloat *channel)
{
    double least = INFINITY;
    for (size_t reach = REACH; reach <= 16 * REACH; reach *= 2) {
        cfloat sum[WIDTH], count[WIDTH];
        carriers_smooth(sums, WIDTH, reach, sum);
        carriers_smooth(counts, WIDTH, reach, count);
        double error = 0;
        for (unsigned k = 0; k < WIDTH; k++) {
            const float span =
                (float)(1 + (k < reach ? k : reach) + (k + reach < WIDTH ? reach : WIDTH - 1 - k));
            const float others = fmaxf(crealf(count[k]) * span - 1, 1);
            for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol++)
                if (known[symbol][k] != 0)
                    error +=
                        cd_power(known[symbol][k] - (sum[k] * span - known[symbol][k]) / others);
        }
        for (unsigned k = 0; !(error >= least) && k < WIDTH; k++)
            channel[k] = sum[k] / (crealf(count[k]) + 1e-9F);
        least = fmin(error, least);
    }
    return least / (PILOTS + SYNC);
}

void nr_demodulate(const nr_signals *s, nr_block *b)
{
    cfloat got[NR_BLOCK_SYMBOLS][WIDTH], known[NR_BLOCK_SYMBOLS][WIDTH];
    cfloat sums[WIDTH] = {0}, counts[WIDTH] = {0}, channel[WIDTH], symbols[NR_BCH_SENT_BITS / 2];
    for (int tries = 4; tries-- && !refine_frequency(s, b);)
        continue;
    for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol++)
        read_symbol(b, symbol, b->frequency, got[symbol]);
    b->index = find_index(s, b, got);
    read_known(s, b, got, b->index, known);
    align(got, known, sums, counts);
    const double noise = estimate_channel(known, sums, counts, channel);
    const double signal = vector_energy(channel, WIDTH) / WIDTH;
    const float gain = (float)(1 / (fmax(noise, 1e-4 * signal) + 1e-30));
    size_t count = 0;
    for (unsigned symbol = 1; symbol < NR_BLOCK_SYMBOLS; symbol++)
        for (unsigned k = 0; k < WIDTH; k++)
            if (is_broadcast(symbol, k) && k % 4 != b->cell % 4)
                symbols[count++] = cf_times(got[symbol][k], conjf(channel[k])) * gain;
    phyfec_constellation_demap(s->qpsk, (const float *)symbols, count, 1, b->soft);
    b->signal = signal / (double)(b->ofdm->size * b->ofdm->size);
    b->noise = noise / (double)(b->ofdm->size * b->ofdm->size);
}
