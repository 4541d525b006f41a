/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Monte-Carlo loop: random payloads, encoder, channel, decoder and counts.
 *
 * Frames are numbered, and the payload and noise of each follow from the seed, the channel's level
 * and that number alone. So a run may be cut into chunks anywhere, and their counts add up to the
 * same on any machine, instruction set and number of threads. An object serves one thread. */
#ifndef PHYFEC_SIM_H
#define PHYFEC_SIM_H

#include <phyfec/isa.h>
#include <phyfec/result.h>

PHYFEC_BEGIN_API

#define PHYFEC_SIM_MAX_DB 100 /* either side of 0 */

typedef struct phyfec_sim phyfec_sim;

typedef enum {
    PHYFEC_CHANNEL_AWGN,     /* white noise */
    PHYFEC_CHANNEL_RAYLEIGH, /* and a new gain on each symbol, which the receiver knows */
    PHYFEC_CHANNEL_ERASURE,  /* each bit is lost or certain */
    PHYFEC_CHANNEL_NOISE,    /* nothing is sent, so every frame is wrong */
    PHYFEC_CHANNEL_COUNT
} phyfec_channel;

typedef struct {
    uint64_t seed;
    double level; /* Es/N0 of a symbol in dB, or the probability of an erasure */
    uint64_t first_frame, frames;
    /* The chunk ends early with the frame that brings a count to its limit. 0 is no limit. */
    uint64_t block_error_limit, undetected_limit;
} phyfec_sim_chunk;

typedef struct {
    uint64_t frames;
    uint64_t block_errors;       /* rejected or wrong */
    uint64_t undetected;         /* accepted and wrong */
    uint64_t bit_errors;         /* in the payloads, rejected ones included */
    uint64_t bit_errors_squared; /* summed over frames: bit errors come in bursts */
    uint64_t verdicts[PHYFEC_VERDICT_COUNT];
} phyfec_sim_counts;

/* `bits_per_symbol` is 1 (BPSK), 2, 4, 6 or 8 (256-QAM). NULL on failure. */
phyfec_sim *phyfec_sim_create(const char *description, phyfec_channel channel,
                              unsigned bits_per_symbol, phyfec_isa isa, phyfec_error *error);

/* Makes PHYFEC_CHANNEL_RAYLEIGH's gain Rician, with `k_factor` times as much power in the steady
 * path as in the rest, and holds each gain for `symbols` of a frame. It starts with 0 and 1. */
phyfec_status phyfec_sim_set_fading(phyfec_sim *sim, double k_factor, size_t symbols,
                                    phyfec_error *error);

/* Makes each frame of an `nr-sch` code a HARQ exchange: its failed groups are sent again, in
 * versions 2, 3 and 1 and with fresh fading, and it counts as it stands after the last
 * transmission. */
phyfec_status phyfec_sim_set_harq(phyfec_sim *sim, size_t most_transmissions, phyfec_error *error);

/* The coded bits of the last run's frames. */
uint64_t phyfec_sim_bits_sent(const phyfec_sim *sim);

/* Overwrites `counts`. Refuses a level that is out of range. Never allocates. */
phyfec_status phyfec_sim_run(phyfec_sim *sim, const phyfec_sim_chunk *chunk,
                             phyfec_sim_counts *counts, phyfec_error *error);

void phyfec_sim_destroy(phyfec_sim *sim);

PHYFEC_END_API
#endif
