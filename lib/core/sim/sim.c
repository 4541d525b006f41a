/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "code/code.h"
#include "families/sliding_polar.h"
#include "sim/harq.h"

#include <math.h>

/* Decoders gain from a batch, so long as it stays in the cache. */
#define BATCH_FRAMES 256
#define BATCH_VALUES (1 << 17)

struct phyfec_sim {
    arena *arena;
    phyfec_code *code;
    sim_channel *channel;
    sim_harq *harq; /* or NULL */
    uint64_t bits_sent;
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

phyfec_status phyfec_sim_set_harq(phyfec_sim *sim, size_t most_transmissions, phyfec_error *error)
{
    const char *description = phyfec_code_describe(sim->code)->description;
    sim_harq *harq = sim_harq_create(sim->arena, description, most_transmissions, error);
    if (!harq)
        return PHYFEC_BAD_ARGUMENT;
    sim->harq = harq;
    sim->batch = 1;
    return PHYFEC_SUCCESS;
}

uint64_t phyfec_sim_bits_sent(const phyfec_sim *sim) { return sim->bits_sent; }

/* The level is part of the key, so that the points of a curve are independent. */
static uint64_t key_of(const phyfec_sim_chunk *chunk)
{
    uint64_t state = chunk->seed;
    state = random_next(&state) ^ (uint64_t)llround(chunk->level * 1e6);
    return random_next(&state);
}

static void draw_payload(const phyfec_sim *sim, uint64_t key, uint64_t frame, noise_source *source,
                         uint8_t *payload)
{
    noise_seed(source, key, frame);
    sim->noise->bits(source, sim->payload_bits, payload);
    for (size_t bit = 0; sim->taken_as_zero && bit < sim->payload_bits; bit++)
        payload[bit] &= !sim->taken_as_zero[bit];
    code_write_own_id(sim->code, frame, payload);
}

/* Frames are filled in rising order, as each may spill into the place of the next. Returns the
 * coded bits that each took. */
static size_t run_batch(phyfec_sim *sim, uint64_t key, uint64_t first, size_t frames)
{
    noise_source source;
    if (sim->harq) {
        draw_payload(sim, key, first, &source, sim->sent);
        return sim_harq_exchange(sim->harq, sim->channel, &source, sim->sent, sim->coded, sim->soft,
                                 sim->decoded, sim->results);
    }
    for (size_t i = 0; i < frames; i++) {
        uint8_t *payload = sim->sent + i * sim->payload_bits;
        draw_payload(sim, key, first + i, &source, payload);
        if (!sim->silent)
            phyfec_code_encode(sim->code, payload, 1, sim->coded, NULL);
        sim_channel_pass(sim->channel, &source, sim->coded, sim->soft + i * sim->coded_bits);
    }
    phyfec_code_decode(sim->code, phyfec_soft_float32(sim->soft), frames, sim->decoded,
                       sim->results);
    return sim->coded_bits;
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
    sim->bits_sent = 0;
    const phyfec_status status = sim_channel_set_level(sim->channel, chunk->level, error);
    if (status != PHYFEC_SUCCESS)
        return status;
    const uint64_t key = key_of(chunk);
    phyfec_code_reset(sim->code, chunk->first_frame);
    while (!finished(chunk, counts)) {
        const uint64_t left = chunk->frames - counts->frames;
        const size_t frames = left < sim->batch ? (size_t)left : sim->batch;
        const size_t bits = run_batch(sim, key, chunk->first_frame + counts->frames, frames);
        for (size_t i = 0; i < frames && !finished(chunk, counts); i++) {
            count_frame(sim, i, counts);
            sim->bits_sent += bits;
        }
    }
    return PHYFEC_SUCCESS;
}

void phyfec_sim_destroy(phyfec_sim *sim)
{
    if (sim)
        arena_destroy(sim->arena);
}
