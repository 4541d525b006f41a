/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What both ends of HARQ read from their description. */
#ifndef PHYFEC_HARQ_DESCRIPTION_H
#define PHYFEC_HARQ_DESCRIPTION_H

#include "code/scrambler.h"
#include "families/shared/nr_sch_keys.h"

#include <phyfec/harq.h>

typedef struct {
    phyfec_harq_info info; /* first, so that a pointer to it leads back here */
    sch_description given;
    sch_settings settings;
    scrambler scrambler;
} harq_description;

/* `length_key` is sch_length_key or sch_optional_length_key. */
bool harq_description_read(arena *a, const char *description, const phyfec_key *length_key,
                           size_t processes, harq_description *out);

#endif
