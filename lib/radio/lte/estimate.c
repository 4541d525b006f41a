/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each slot's reference signals are turned into echoes by delay. Their powers over the frame show
 * which delays hold signal, and those alone make the channel: a Wiener filter that fits itself to
 * the place. Neighbouring slots are averaged as far as the channel stands still. */
#include "radio/lte/estimate.h"

#include "base/sizes.h"
#include "radio/sequence.h"
#include "radio/vector.h"

#include <string.h>

/* Pilots on every third carrier tell apart delays over a third of a symbol. The outer half of that
 * is taken to hold noise alone. */
enum { SIZES = 5, LEAST_SIZE = 128, MOST_SIZE = 2048, MOST_TAPS = MOST_SIZE / 3 + 1 };

struct lte_estimator {
    FFT_ALIGNED cfloat in[MOST_SIZE], out[MOST_SIZE];
    lte_grid *grid;
    const fft *ffts[SIZES], *fft;
    size_t side, taps; /* to each side of no delay, and in all */

    cfloat pilots[2][2][2][2 * LTE_MOST_BLOCKS]; /* of a subframe, by slot, port and symbol */
    cfloat echoes[LTE_SLOTS][LTE_MOST_PORTS][MOST_TAPS];
    float energy[LTE_SLOTS][LTE_MOST_PORTS];
    bool has_more_ports;
    float profile[MOST_TAPS], weights[MOST_TAPS];
    double looks, floor, memory; /* the last in slots */

    bool ready[LTE_SLOTS][LTE_MOST_PORTS];
    cfloat channels[LTE_SLOTS][LTE_MOST_PORTS][LTE_MOST_CARRIERS];
};

lte_estimator *lte_estimator_create(arena *a, lte_grid *grid)
{
    lte_estimator *e = ARENA_NEW(a, lte_estimator, 1);
    for (size_t i = 0; e && i < SIZES; i++)
        e->ffts[i] = fft_create(a, (size_t)LEAST_SIZE << i);
    if (e)
        e->grid = grid;
    return arena_ok(a) ? e : NULL;
}

static size_t bin_of(const lte_estimator *e, unsigned k)
{
    const unsigned half = e->grid->width / 2;
    return k < half ? e->fft->size + k - half : k - half + 1;
}

/* TS 36.211 6.10.1. Also puts them in their bins. */
static void read_pilots(lte_estimator *e, unsigned slot, unsigned symbol, unsigned port,
                        cfloat *out)
{
    const lte_cell *cell = &e->grid->cell;
    const unsigned number = lte_grid_slot_number(slot), skipped = 110 - cell->blocks;
    const cfloat *row = lte_grid_symbol(e->grid, slot, symbol);
    uint8_t c[4 * 110];
    gold_sequence(1024 * (7 * (number + 1) + symbol + 1) * (2 * cell->id + 1) + 2 * cell->id +
                      !cell->extended,
                  2 * skipped + 4 * cell->blocks, c);
    for (unsigned m = 0, k = lte_first_pilot(cell, port, number, symbol); m < 2 * cell->blocks;
         m++, k += 6)
        e->in[bin_of(e, k)] = out[m] = cf_times(row[k], conjf(pilot_of(c + 2 * (m + skipped))));
}

/* The last two ports have half as many pilots, and so count double. */
static void find_echoes(lte_estimator *e, unsigned slot, unsigned port)
{
    const lte_cell *cell = &e->grid->cell;
    cfloat(*pilots)[2 * LTE_MOST_BLOCKS] = e->pilots[slot % 2][port % 2];
    cfloat *echoes = e->echoes[slot][port];
    memset(e->in, 0, e->fft->size * sizeof *e->in);
    read_pilots(e, slot, port < 2 ? 0 : 1, port, pilots[0]);
    if (port < 2)
        read_pilots(e, slot, lte_slot_symbols(cell) - 3, port, pilots[1]);
    e->energy[slot][port] = vector_energy(e->in, e->fft->size);
    fft_backward(e->fft, e->in, e->out);
    vector_scale(e->out + e->fft->size - e->side, port < 2 ? 1 : 2, e->side, echoes);
    vector_scale(e->out, port < 2 ? 1 : 2, e->side + 1, echoes + e->side);
}

static bool is_heard(const lte_estimator *e, unsigned slot, unsigned port)
{
    return e->energy[slot][port] > 1e-30F && isfinite(e->energy[slot][port]);
}

/* Sums of each pilot against the one a slot before. */
typedef struct {
    cdouble halves[2]; /* of the band, with each subframe at unit energy */
    double spread;     /* their variance in noise */
    cdouble signal;    /* in the subframes that every cell sends */
    double power, count;
} steps;

static void add_steps(const lte_estimator *e, unsigned slot, unsigned port, steps *s)
{
    const size_t half = e->grid->cell.blocks;
    const double energy = e->energy[slot][port] + e->energy[slot + 1][port];
    const double count = (e->grid->to - e->grid->from) / 3.0;
    const bool always = lte_grid_slot_number(slot) % 10 == 0;
    for (size_t i = 0; i < 4; i++) {
        const cdouble step = vector_correlate(e->pilots[1][port][i / 2] + i % 2 * half,
                                              e->pilots[0][port][i / 2] + i % 2 * half, half);
        s->halves[i % 2] += step / energy;
        s->signal += always ? step : 0;
    }
    s->spread += 1 / (8 * count);
    s->power += always ? energy / 2 : 0;
    s->count += always ? count : 0;
}

static steps read_frame(lte_estimator *e, unsigned ports)
{
    steps s = {.count = 1e-9};
    float powers[MOST_TAPS];
    memset(e->profile, 0, sizeof e->profile);
    e->looks = 0;
    for (unsigned slot = 0; slot < LTE_SLOTS; slot++)
        for (unsigned port = 0; port < ports; port++) {
            find_echoes(e, slot, port);
            if (!is_heard(e, slot, port))
                continue;
            vector_powers(e->echoes[slot][port], e->taps, powers);
            reals_scale(powers, 1 / e->energy[slot][port], e->taps, powers);
            reals_add(e->profile, powers, e->taps, e->profile);
            e->looks++;
            if (slot % 2 && is_heard(e, slot - 1, port))
                add_steps(e, slot - 1, port, &s);
        }
    return s;
}

/* Sets the weights, and returns the signal's power under them. */
static double weigh_delays(lte_estimator *e, lte_measurement *m)
{
    const size_t from = e->side / 2, to = e->taps - from;
    const size_t top = from + reals_largest(e->profile + from, to - from);
    e->floor =
        (reals_total(e->profile, from) + reals_total(e->profile + to, from)) / (2.0 * (double)from);
    double signal = 0, total = 1e-30, moment = 0;
    memset(e->weights, 0, sizeof e->weights);
    for (size_t d = from; d < to; d++) {
        const double clear = fmax(e->profile[d] - e->floor * (1 + 2 / sqrt(e->looks)), 0);
        e->weights[d] = (float)(clear / (clear + e->floor / 3 + 1e-30));
        signal += e->weights[d] * (e->profile[d] - e->floor);
        const double strong = fmax(e->profile[d] - (3 * e->floor + e->profile[top]) / 4, 0);
        total += strong;
        moment += strong * ((double)d - (double)e->side);
    }
    m->presence = (e->profile[top] - e->looks) / sqrt(e->looks);
    m->delay = moment / total / (double)e->fft->size;
    return signal;
}

/* The weighted echoes against those a slot before, for every look. */
static cdouble turn_of_echoes(lte_estimator *e, unsigned ports)
{
    cdouble sum = 0;
    for (unsigned slot = 0; slot < LTE_SLOTS; slot += 2)
        for (unsigned port = 0; port < ports; port++)
            if (is_heard(e, slot, port) && is_heard(e, slot + 1, port)) {
                vector_weigh(e->echoes[slot][port], e->weights, e->taps, e->in);
                sum += 2 * vector_correlate(e->echoes[slot + 1][port], e->in, e->taps) /
                       sqrt((double)e->energy[slot][port] * e->energy[slot + 1][port]);
            }
    return sum;
}

lte_measurement lte_measure(lte_estimator *e)
{
    const lte_grid *g = e->grid;
    const unsigned ports = g->cell.ports == 1 ? 1 : 2;
    for (size_t i = SIZES; i-- && 2 * e->ffts[i]->size >= 3 * (size_t)g->width;)
        e->fft = e->ffts[i];
    e->side = e->fft->size / 6;
    e->taps = 2 * e->side + 1;
    e->has_more_ports = false;
    memset(e->ready, 0, sizeof e->ready);
    const steps s = read_frame(e, ports);
    const double full_scale = s.count * (double)(g->ofdm->size * g->ofdm->size);
    lte_measurement m = {.signal = s.signal / full_scale, .power = s.power / full_scale};
    if (e->looks == 0)
        return m;
    const double signal = weigh_delays(e, &m) + 1e-30;
    const cdouble turn = turn_of_echoes(e, ports);
    m.frequency = carg(turn) / (2 * PI * LTE_SLOT);

    /* A Gaussian window over the slots, as wide as makes noise and blur least together. */
    const double change = fmax(2 * (1 - cabs(turn) / signal), 0.002);
    const double noise = e->floor * reals_total(e->weights, e->taps) / signal;
    e->memory = fmin(fmax(pow(noise / (5 * change * change), 0.2), 0.5), 3);

    const double scale = LTE_SLOTS / (PI * (g->to - g->from));
    m.drift = -carg(cd_against(s.halves[1], s.halves[0])) * scale;
    m.drift_spread =
        scale * scale * s.spread / (fmin(cd_power(s.halves[0]), cd_power(s.halves[1])) + 1e-30);
    return m;
}

const cfloat *lte_channel_of(lte_estimator *e, unsigned slot, unsigned port)
{
    cfloat *channel = e->channels[slot][port];
    if (e->ready[slot][port])
        return channel;
    for (unsigned i = 0; port >= 2 && !e->has_more_ports && i < 2 * LTE_SLOTS; i++)
        find_echoes(e, i / 2, 2 + i % 2);
    e->has_more_ports |= port >= 2;
    cfloat sum[MOST_TAPS] = {0};
    double total = 1e-30;
    for (unsigned j = 0; j < LTE_SLOTS; j++) {
        const double apart = ((double)j - slot) / e->memory;
        if (fabs(apart) > 2.5 || !is_heard(e, j, port))
            continue;
        const double weight = /* a louder slot is an uplink, or interference */
            exp(-apart * apart / 2) * fmin(2.0 * e->energy[slot][port] / e->energy[j][port], 1);
        vector_scale(e->echoes[j][port], (float)weight, e->taps, e->in);
        vector_add(sum, e->in, e->taps, sum);
        total += weight;
    }
    const size_t size = e->fft->size, half = e->grid->width / 2;
    const float gain = (float)(3 / (fmax(total, 1e-6) * (double)size));
    vector_weigh(sum, e->weights, e->taps, sum);
    memset(e->in, 0, size * sizeof *e->in);
    vector_scale(sum, gain, e->side, e->in + size - e->side);
    vector_scale(sum + e->side, gain, e->side + 1, e->in);
    fft_forward(e->fft, e->in, e->out);
    memcpy(channel, e->out + size - half, half * sizeof *channel);
    memcpy(channel + half, e->out + 1, half * sizeof *channel);
    e->ready[slot][port] = true;
    return channel;
}
