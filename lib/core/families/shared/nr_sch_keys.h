/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys of `nr-sch`, which its family, its rate matcher and HARQ all read. */
#ifndef PHYFEC_FAMILIES_SHARED_NR_SCH_KEYS_H
#define PHYFEC_FAMILIES_SHARED_NR_SCH_KEYS_H

#include "keys/keys.h"
#include "nr/sch_decoder.h"

/* Groups of keys. The second has `g` alone, which a HARQ receiver need not be told. */
extern const phyfec_key sch_size_keys[], sch_length_key[], sch_optional_length_key[],
    sch_transmission_keys[], sch_receiver_keys[];

typedef struct {
    sch_format format;
    sch_transmission transmission; /* checked, with the least g if none is given */
} sch_description;

/* In place of the description's own, where they are not 0. Another size keeps the code rate. */
typedef struct {
    size_t tbs;
    size_t rate, qm; /* together; the rate in 1024ths */
} sch_changes;

bool sch_description_read(arena *a, const key_values *keys, sch_changes changes,
                          sch_description *out);

/* All but the groups, for a transport block of this size; it serves LTE's keys too. */
sch_transmission sch_transmission_read(const key_values *keys, sch_changes changes, size_t tbs,
                                       size_t blocks);

/* The receiver's keys, and the figures that it then reports. */
sch_settings sch_settings_read(const key_values *keys);
unsigned sch_figures(sch_settings settings);

#endif
