/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/channel.h"

#include "base/sizes.h"
#include "mapping/constellation.h"

#include <math.h>

struct sim_channel {
    phyfec_channel kind;
    const noise_kernels *noise;
    const phyfec_constellation *constellation;
    size_t bits, padding, symbols;
    double erasure;
    float n0, deviation;       /* with Es = 1; the deviation is that of one axis */
    float *received, *samples; /* two floats a symbol */
    float *gains, *variances;
    double k_factor;
    size_t held;       /* symbols that share a gain */
    size_t first_part; /* in symbols, where the amplitudes differ */
    const float *amplitudes;
};

sim_channel *sim_channel_create(arena *a, phyfec_channel kind, unsigned bits_per_symbol,
                                size_t frame_bits)
{
    if ((unsigned)kind >= PHYFEC_CHANNEL_COUNT)
        arena_refuse(a, "channel %d is not a phyfec_channel", (int)kind);
    sim_channel *c = ARENA_NEW(a, sim_channel, 1);
    if (!c || !(c->constellation = constellation_create(a, bits_per_symbol)))
        return NULL;
    c->kind = kind;
    c->held = 1;
    c->noise = KERNEL_PICK(noise_ops, arena_isa(a));
    sim_channel_set_length(c, frame_bits);
    if (kind == PHYFEC_CHANNEL_RAYLEIGH)
        c->gains = ARENA_NEW(a, float, c->symbols);
    if (bits_per_symbol > 1 || c->gains)
        c->samples = ARENA_NEW(a, float, 2 * c->symbols);
    if (bits_per_symbol > 1) {
        c->received = ARENA_NEW(a, float, 2 * c->symbols);
        c->variances = ARENA_NEW(a, float, c->symbols);
    }
    return arena_ok(a) ? c : NULL;
}

void sim_channel_set_length(sim_channel *c, size_t frame_bits)
{
    c->bits = frame_bits;
    c->symbols = ceil_div(frame_bits, c->constellation->bits);
    c->padding = c->symbols * c->constellation->bits - frame_bits;
}

void sim_channel_weigh(arena *a, sim_channel *c, size_t bits, const float amplitudes[2])
{
    if (c->kind != PHYFEC_CHANNEL_AWGN && c->kind != PHYFEC_CHANNEL_RAYLEIGH)
        return;
    c->gains = c->gains ? c->gains : ARENA_NEW(a, float, c->symbols);
    c->first_part = bits / c->constellation->bits;
    c->amplitudes = amplitudes;
}

phyfec_status sim_channel_set_fading(sim_channel *c, double k_factor, size_t symbols,
                                     phyfec_error *error)
{
    if (c->kind != PHYFEC_CHANNEL_RAYLEIGH || !(k_factor >= 0 && k_factor <= 1e10) || !symbols)
        return error_set(error, PHYFEC_BAD_ARGUMENT,
                         "simulation: fading needs the Rayleigh channel, a K factor from 0 to 1e10 "
                         "and at least one symbol, not %g and %zu",
                         k_factor, symbols);
    c->k_factor = k_factor;
    c->held = size_min(symbols, UINT32_MAX);
    return PHYFEC_SUCCESS;
}

static void draw_rician(const sim_channel *c, noise_source *source, size_t count)
{
    const float steady = (float)sqrt(c->k_factor / (c->k_factor + 1));
    const float deviation = (float)sqrt(0.5 / (c->k_factor + 1));
    c->noise->gaussian(source, 2 * count, c->samples);
    for (size_t i = 0; i < count; i++) {
        const float x = steady + deviation * c->samples[2 * i],
                    y = deviation * c->samples[2 * i + 1];
        c->gains[i] = sqrtf(x * x + y * y + 1e-20f);
    }
}

static void draw_gains(const sim_channel *c, noise_source *source)
{
    const bool fades = c->kind == PHYFEC_CHANNEL_RAYLEIGH;
    if (c->k_factor > 0)
        draw_rician(c, source, ceil_div(c->symbols, c->held));
    else if (fades)
        c->noise->rayleigh(source, ceil_div(c->symbols, c->held), c->gains);
    for (size_t i = c->symbols; c->held > 1 && i--;)
        c->gains[i] = c->gains[i / c->held];
    for (size_t i = 0; c->amplitudes && i < c->symbols; i++)
        c->gains[i] = (fades ? c->gains[i] : 1) * c->amplitudes[i >= c->first_part];
}

phyfec_status sim_channel_set_level(sim_channel *c, double level, phyfec_error *error)
{
    if (c->kind == PHYFEC_CHANNEL_ERASURE) {
        c->erasure = level;
        return level >= 0 && level <= 1
                   ? PHYFEC_SUCCESS
                   : error_set(error, PHYFEC_BAD_ARGUMENT,
                               "simulation: an erasure probability of %g is outside 0..1", level);
    }
    if (!(fabs(level) <= PHYFEC_SIM_MAX_DB))
        return error_set(error, PHYFEC_BAD_ARGUMENT, "simulation: Es/N0 of %g dB is outside %d..%d",
                         level, -PHYFEC_SIM_MAX_DB, PHYFEC_SIM_MAX_DB);
    c->n0 = (float)pow(10, -level / 10);
    c->deviation = sqrtf(c->n0 / 2);
    return PHYFEC_SUCCESS;
}

/* BPSK's LLR is linear in the one axis that carries it, which halves the noise to be made. */
static void pass_bpsk(const sim_channel *c, noise_source *source, const uint8_t *coded, float *soft)
{
    const float to_llr = 4 / c->n0, signal = c->kind == PHYFEC_CHANNEL_NOISE ? 0 : to_llr;
    c->noise->gaussian(source, c->bits, soft);
    c->noise->add_bpsk(coded, c->gains, c->bits, signal, c->deviation * to_llr, soft);
}

/* The receiver divides by the gain, which leaves the symbol as sent and scales its noise. */
static void fade_and_demap(const sim_channel *c, float *soft)
{
    for (size_t i = 0; i < c->symbols; i++) {
        const float inverse = 1 / c->gains[i], deviation = c->deviation * inverse;
        c->received[2 * i] += deviation * c->samples[2 * i];
        c->received[2 * i + 1] += deviation * c->samples[2 * i + 1];
        c->variances[i] = c->n0 * inverse * inverse;
    }
    phyfec_constellation_demap_each(c->constellation, c->received, c->symbols, c->variances, soft);
}

static void pass_qam(const sim_channel *c, noise_source *source, uint8_t *coded, float *soft)
{
    c->noise->bits(source, c->padding, coded + c->bits);
    c->noise->gaussian(source, 2 * c->symbols, c->samples);
    phyfec_constellation_map(c->constellation, coded, c->symbols, c->received);
    if (c->gains) {
        fade_and_demap(c, soft);
        return;
    }
    const float signal = c->kind == PHYFEC_CHANNEL_NOISE ? 0 : 1, deviation = c->deviation;
    for (size_t i = 0; i < 2 * c->symbols; i++)
        c->received[i] = signal * c->received[i] + deviation * c->samples[i];
    phyfec_constellation_demap(c->constellation, c->received, c->symbols, c->n0, soft);
}

void sim_channel_pass(sim_channel *c, noise_source *source, uint8_t *coded, float *soft)
{
    if (c->gains)
        draw_gains(c, source);
    if (c->kind == PHYFEC_CHANNEL_ERASURE)
        c->noise->erase(source, coded, c->bits, c->erasure, soft);
    else if (c->constellation->bits == 1)
        pass_bpsk(c, source, coded, soft);
    else
        pass_qam(c, source, coded, soft);
}
