/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "code/code.h"
#include "families/sliding_polar.h"
#include "sim/channel.h"

#include <math.h>

/* Decoders gain from a batch, so long as it stays in the cache. */
#define BATCH_FRAMES 64
#define BATCH_VALUES (1 << 17)

struct phyfec_sim {
    arena *arena;
    phyfec_code *code;
    sim_channel *channel;
    const noise_kernels *noise;
    bool silent;
    const bool *taken_as_zero;
    size_t payload_bits, coded_bits, batch;
    uint8_t *sent, *coded, *decoded;
    float *soft;
    phyfec_result results[BATCH_FRAMES];
};

static phyfec_sim *build(arena *a, const char *description, phyfec_channel channel,
                         unsigned bits_per_symbol)
{
    phyfec_code *code = code_create_in(a, description);
    phyfec_sim *sim = code ? ARENA_NEW(a, phyfec_sim, 1) : NULL;
    if (!sim)
        return NULL;
    const phyfec_code_info *info = phyfec_code_describe(code);
    arena_set_subject(a, "simulation");
    sim->arena = a;
    sim->code = code;
    sim->channel = sim_channel_create(a, channel, bits_per_symbol, info->coded_bits);
    const sliding_window *window = code_state(code, &sliding_polar_family);
    if (window && sim->channel)
        sim_channel_weigh(a, sim->channel, window->first_bits, window->amplitudes);
    sim->noise = KERNEL_PICK(noise_ops, arena_isa(a));
    sim->silent = channel == PHYFEC_CHANNEL_NOISE;
    sim->payload_bits = info->payload_bits;
    sim->coded_bits = info->coded_bits;
    sim->taken_as_zero = info->taken_as_zero;
    sim->batch = BATCH_FRAMES;
    while (sim->batch > 1 &&
           sim->batch * size_max(sim->coded_bits, sim->payload_bits) > BATCH_VALUES)
        sim->batch /= 2;
    sim->sent = ARENA_NEW(a, uint8_t, sim->batch * sim->payload_bits);
    sim->decoded = ARENA_NEW(a, uint8_t, sim->batch * sim->payload_bits);
    sim->coded = ARENA_NEW(a, uint8_t, sim->coded_bits);
    sim->soft = ARENA_NEW(a, float, sim->batch * sim->coded_bits);
    return sim;
}

phyfec_sim *phyfec_sim_create(const char *description, phyfec_channel channel,
                              unsigned bits_per_symbol, phyfec_isa isa, phyfec_error *error)
{
    arena *a = arena_create(NULL, isa, error);
    return a ? arena_finish(a, build(a, description, channel, bits_per_symbol)) : NULL;
}

phyfec_status phyfec_sim_set_fading(phyfec_sim *sim, double k_factor, size_t symbols,
                                    phyfec_error *error)
{
    return sim_channel_set_fading(sim->channel, k_factor, symbols, error);
}

/* The level is part of the key, so that the points of a curve are independent. */
static uint64_t key_of(const phyfec_sim_chunk *chunk)
{
    uint64_t state = chunk->seed;
    state = random_next(&state) ^ (uint64_t)llround(chunk->level * 1e6);
    return random_next(&state);
}

/* Frames are filled in rising order, as each may spill into the place of the next. */
static void transmit(phyfec_sim *sim, uint64_t key, uint64_t first, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        uint8_t *payload = sim->sent + i * sim->payload_bits;
        noise_source source;
        noise_seed(&source, key, first + i);
        sim->noise->bits(&source, sim->payload_bits, payload);
        for (size_t bit = 0; sim->taken_as_zero && bit < sim->payload_bits; bit++)
            payload[bit] &= !sim->taken_as_zero[bit];
        if (!sim->silent)
            phyfec_code_encode(sim->code, payload, 1, sim->coded, NULL);
        sim_channel_pass(sim->channel, &source, sim->coded, sim->soft + i * sim->coded_bits);
    }
}

static void count_frame(const phyfec_sim *sim, size_t index, phyfec_sim_counts *counts)
{
    const size_t at = index * sim->payload_bits;
    const uint64_t flips =
        sim->noise->distance(sim->sent + at, sim->decoded + at, sim->payload_bits);
    const phyfec_verdict verdict = sim->results[index].verdict;
    const bool wrong = flips || sim->silent, accepted = phyfec_verdict_accepted(verdict);
    counts->frames++;
    counts->block_errors += wrong || !accepted;
    counts->undetected += wrong && accepted;
    counts->bit_errors += flips;
    counts->bit_errors_squared += flips * flips;
    counts->verdicts[verdict]++;
}

static bool finished(const phyfec_sim_chunk *chunk, const phyfec_sim_counts *counts)
{
    return counts->frames == chunk->frames ||
           (chunk->block_error_limit && counts->block_errors == chunk->block_error_limit) ||
           (chunk->undetected_limit && counts->undetected == chunk->undetected_limit);
}

phyfec_status phyfec_sim_run(phyfec_sim *sim, const phyfec_sim_chunk *chunk,
                             phyfec_sim_counts *counts, phyfec_error *error)
{
    *counts = (phyfec_sim_counts){0};
    const phyfec_status status = sim_channel_set_level(sim->channel, chunk->level, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    const uint64_t key = key_of(chunk);
    phyfec_code_reset(sim->code, chunk->first_frame);
    while (!finished(chunk, counts)) {
        const uint64_t left = chunk->frames - counts->frames;
        const size_t frames = left < sim->batch ? (size_t)left : sim->batch;
        transmit(sim, key, chunk->first_frame + counts->frames, frames);
        phyfec_code_decode(sim->code, phyfec_soft_float32(sim->soft), frames, sim->decoded,
                           sim->results);
        for (size_t i = 0; i < frames && !finished(chunk, counts); i++)
            count_frame(sim, i, counts);
    }
    return PHYFEC_SUCCESS;
}

void phyfec_sim_destroy(phyfec_sim *sim)
{
    if (sim)
        arena_destroy(sim->arena);
}
