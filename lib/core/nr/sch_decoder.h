/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 7.2 in reverse, with the code blocks shared among threads. */
#ifndef PHYFEC_NR_SCH_DECODER_H
#define PHYFEC_NR_SCH_DECODER_H

#include "nr/sch_state.h"

typedef struct sch_decoder sch_decoder;

typedef struct {
    size_t iterations, threads;
    float min_reliability;
} sch_settings;

sch_decoder *sch_decoder_create(arena *a, const sch_format *format, sch_settings settings);

/* Decodes those blocks of `t` that have not passed yet, and gives the transport block's best guess
 * and verdict. If all have passed but its CRC fails, the state is cleared. `t` has passed
 * sch_check. */
void sch_decode(sch_decoder *decoder, sch_state *state, const sch_transmission *t, phyfec_soft soft,
                uint8_t *payload, phyfec_result *result);

#endif
