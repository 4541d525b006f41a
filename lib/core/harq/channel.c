/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/sizes.h"
#include "code/family.h"
#include "harq/format.h"

static const phyfec_family *channel_at(size_t index, bool sending)
{
    static const phyfec_family channels[2][2] = {
        {{"nr-sch", .key_groups = {sch_size_keys, sch_optional_length_key, sch_transmission_keys,
                                   sch_receiver_keys}},
         {"lte-sch", .key_groups = {lte_sch_size_key, sch_optional_length_key,
                                    lte_sch_transmission_keys, lte_sch_receiver_keys}}},
        {{"nr-sch",
          .key_groups = {sch_size_keys, sch_length_key, sch_transmission_keys, sch_receiver_keys}},
         {"lte-sch", .key_groups = {lte_sch_size_key, sch_length_key, lte_sch_transmission_keys,
                                    lte_sch_receiver_keys}}}};
    return index < 2 ? &channels[sending][index] : NULL;
}

static const phyfec_family *receiving_at(size_t index) { return channel_at(index, false); }
static const phyfec_family *sending_at(size_t index) { return channel_at(index, true); }

static lte_transmission for_lte(const sch_transmission *t)
{
    return (lte_transmission){t->g, t->qm * t->layers, t->rv};
}

static void read_lte(arena *a, const key_values *keys, bool sending, sch_changes changes,
                     harq_format *out)
{
    const size_t tbs = changes.tbs ? changes.tbs : keys_size(keys, "tbs");
    out->lte = lte_sch_create(a, tbs, keys_size(keys, "n_ir"),
                              sending ? 0 : (int)keys_size(keys, "iterations"));
    if (!out->lte)
        return;
    out->given.format = (sch_format){.tbs = tbs, .cbgs = 1, .blocks = 1, .groups = 1};
    out->given.transmission = sch_transmission_read(keys, changes, tbs, out->lte->blocks);
    out->given.transmission.groups = 1;
    out->info.figures = FIGURE(ITERATIONS);
    phyfec_error error;
    if (harq_channel_check(out, &out->given.transmission, &error))
        arena_refuse(a, "%s", error.message);
}

static void read_nr(arena *a, const key_values *keys, bool sending, sch_changes changes,
                    harq_format *out)
{
    if (!sch_description_read(a, keys, changes, &out->given))
        return;
    const sch_settings settings = sch_settings_read(keys);
    out->info.figures = sch_figures(settings);
    if (sending)
        out->encoder = sch_encoder_create(a, &out->given.format, out->given.transmission.g);
    else
        out->decoder = sch_decoder_create(a, &out->given.format, settings);
}

const key_values *harq_channel_read(arena *a, const char *description, bool sending,
                                    sch_changes changes, harq_format *out)
{
    const key_values *keys =
        keys_parse(a, description, "code for HARQ", sending ? sending_at : receiving_at);
    if (keys)
        (keys_exist(keys, "n_ir") ? read_lte : read_nr)(a, keys, sending, changes, out);
    return arena_ok(a) ? keys : NULL;
}

phyfec_status harq_channel_check(const harq_format *format, const sch_transmission *t,
                                 phyfec_error *error)
{
    const phyfec_status status = sch_check(&format->given.format, t, error);
    return status || !format->lte ? status : lte_sch_check(format->lte, for_lte(t), error);
}

void harq_store_create_state(arena *a, harq_store *store)
{
    if (store->format->lte)
        store->lte_state = lte_sch_state_create(a, store->format->lte, true);
    else
        store->state = sch_state_create(a, &store->format->given.format, true);
}

void harq_store_encode(const harq_store *store, const sch_transmission *t, uint8_t *coded)
{
    if (store->format->lte)
        lte_sch_encode(store->format->lte, for_lte(t), store->payload, coded);
    else
        sch_encode(store->format->encoder, t, store->payload, coded);
}

void harq_store_clear(const harq_store *store)
{
    if (store->format->lte)
        lte_sch_state_clear(store->format->lte, store->lte_state);
    else
        sch_state_clear(store->state);
}

void harq_store_flush(const harq_store *store, uint32_t groups)
{
    if (store->format->lte)
        lte_sch_state_flush(store->format->lte, store->lte_state);
    else
        sch_state_flush(store->state, groups);
}

size_t harq_store_soft_values(const harq_store *store)
{
    return store->format->lte ? lte_sch_state_soft_values(store->format->lte, store->lte_state)
                              : sch_state_soft_values(store->state);
}

uint32_t harq_store_decode(const harq_store *store, const sch_transmission *t, phyfec_soft soft,
                           uint8_t *payload, phyfec_result *result)
{
    if (store->format->lte) {
        lte_sch_decode(store->format->lte, store->lte_state, for_lte(t), soft, payload, result);
        return store->lte_state->whole;
    }
    sch_decode(store->format->decoder, store->state, t, soft, payload, result);
    return sch_state_passed(store->state);
}
