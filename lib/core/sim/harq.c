/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/harq.h"

#include <phyfec/harq.h>

struct sim_harq {
    phyfec_harq_transmitter *transmitter;
    phyfec_harq_receiver *receiver;
};

static void release(void *resource)
{
    const sim_harq *harq = resource;
    phyfec_harq_transmitter_destroy(harq->transmitter);
    phyfec_harq_receiver_destroy(harq->receiver);
}

sim_harq *sim_harq_create(arena *a, const char *description, size_t most_transmissions,
                          phyfec_error *error)
{
    const phyfec_harq_settings settings = {1, most_transmissions, 4, {0, 2, 3, 1}, 1, false};
    sim_harq *harq = ARENA_NEW(a, sim_harq, 1);
    if (!harq || !arena_adopt(a, release, harq)) {
        error_set(error, PHYFEC_NO_RESOURCES, "simulation: no memory for HARQ");
        return NULL;
    }
    harq->transmitter = phyfec_harq_transmitter_create(description, &settings, error);
    harq->receiver = harq->transmitter ? phyfec_harq_receiver_create(description, 1, error) : NULL;
    return harq->receiver ? harq : NULL;
}

size_t sim_harq_exchange(sim_harq *harq, sim_channel *channel, noise_source *source,
                         const uint8_t *payload, uint8_t *coded, float *soft, uint8_t *decoded,
                         phyfec_result *result)
{
    uint64_t block;
    size_t sent = 0;
    phyfec_harq_submit(harq->transmitter, payload, &block, NULL);
    for (phyfec_harq_grant grant; phyfec_harq_transmit(harq->transmitter, &grant, coded);) {
        phyfec_harq_reception got;
        sim_channel_set_length(channel, grant.g);
        sim_channel_pass(channel, source, coded, soft);
        phyfec_harq_receive(harq->receiver, &grant, phyfec_soft_float32(soft), decoded, &got, NULL);
        phyfec_harq_take_feedback(harq->transmitter, &got.feedback);
        *result = got.result;
        sent += grant.g;
    }
    phyfec_harq_next_outcome(harq->transmitter, &(phyfec_harq_outcome){0});
    return sent;
}
