/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From coded bits to a receiver's LLRs: modulation, channel and demapping. */
#ifndef PHYFEC_SIM_CHANNEL_H
#define PHYFEC_SIM_CHANNEL_H

#include "base/arena.h"
#include "sim/noise.h"

#include <phyfec/sim.h>

typedef struct sim_channel sim_channel;

sim_channel *sim_channel_create(arena *a, phyfec_channel kind, unsigned bits_per_symbol,
                                size_t frame_bits);

/* For the frames that follow; at most the length at creation. */
void sim_channel_set_length(sim_channel *channel, size_t frame_bits);

/* The first `bits` are sent at one amplitude and the rest at another, which the receiver knows. */
void sim_channel_weigh(arena *a, sim_channel *channel, size_t bits, const float amplitudes[2]);

phyfec_status sim_channel_set_fading(sim_channel *channel, double k_factor, size_t symbols,
                                     phyfec_error *error);

/* `level` is as in phyfec_sim_chunk. */
phyfec_status sim_channel_set_level(sim_channel *channel, double level, phyfec_error *error);

/* One frame. Both arrays need the arena's slack, and what lies there is overwritten. */
void sim_channel_pass(sim_channel *channel, noise_source *source, uint8_t *coded, float *soft);

#endif
