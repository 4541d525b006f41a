/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/description.h"

bool harq_description_read(arena *a, const char *description, const phyfec_key *length_key,
                           size_t processes, harq_description *out)
{
    const phyfec_family family = {
        .name = "nr-sch",
        .key_groups = {sch_size_keys, length_key, sch_transmission_keys, sch_receiver_keys}};
    const key_values *keys = keys_parse_as(a, description, &family);
    if (!keys || !sch_description_read(a, keys, &out->given))
        return false;
    if (processes < 1 || processes > PHYFEC_HARQ_MAX_PROCESSES)
        return arena_refuse(a, "processes=%zu is not from 1 to %d", processes,
                            PHYFEC_HARQ_MAX_PROCESSES);
    if (keys_is(keys, "polarity", "any"))
        return arena_refuse(a, "polarity=any will not do for HARQ, which adds transmissions up "
                               "before it can check them");
    out->scrambler = scrambler_read(a, keys, keys_size(keys, "g"));
    if (!scrambler_is_idle(&out->scrambler) && !keys_given(keys, "g"))
        return arena_refuse(a, "scramble and llr need g, the most bits of a transmission");
    out->settings = sch_settings_read(keys);
    const sch_transmission *t = &out->given.transmission;
    out->info = (phyfec_harq_info){.tbs = out->given.format.tbs,
                                   .groups = out->given.format.groups,
                                   .processes = processes,
                                   .figures = sch_figures(out->settings),
                                   .usual = {.g = keys_size(keys, "g"),
                                             .qm = t->qm,
                                             .layers = t->layers,
                                             .rv = t->rv,
                                             .groups = t->groups}};
    return true;
}

phyfec_status phyfec_harq_parse_cbgti(const phyfec_harq_info *info, const char *cbgti,
                                      uint32_t *groups, phyfec_error *error)
{
    return sch_parse_cbgti(&((const harq_description *)info)->given.format, cbgti, groups, error);
}
