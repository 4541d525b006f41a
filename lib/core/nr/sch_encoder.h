/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TS 38.212 7.2, from the transport block to the coded bits before scrambling. */
#ifndef PHYFEC_NR_SCH_ENCODER_H
#define PHYFEC_NR_SCH_ENCODER_H

#include "nr/sch_format.h"

typedef struct sch_encoder sch_encoder;

/* For transmissions that give a code block at most `most_e` bits. `format` must outlive it. */
sch_encoder *sch_encoder_create(arena *a, const sch_format *format, size_t most_e);

/* `t` has passed sch_check. */
void sch_encode(sch_encoder *encoder, const sch_transmission *t, const uint8_t *payload,
                uint8_t *coded);

#endif
