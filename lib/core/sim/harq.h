/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A simulated frame as a whole HARQ exchange, with feedback that is never lost. */
#ifndef PHYFEC_SIM_HARQ_H
#define PHYFEC_SIM_HARQ_H

#include "sim/channel.h"

typedef struct sim_harq sim_harq;

/* The two ends live as long as the arena. NULL on failure, which leaves the arena usable. */
sim_harq *sim_harq_create(arena *a, const char *description, size_t most_transmissions,
                          phyfec_error *error);

/* `coded` and `soft` are room for a first transmission. Returns how many coded bits were sent. */
size_t sim_harq_exchange(sim_harq *harq, sim_channel *channel, noise_source *source,
                         const uint8_t *payload, uint8_t *coded, float *soft, uint8_t *decoded,
                         phyfec_result *result);

#endif
