/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a burst's equalised symbols to soft values: the carrier's phase and gain, the noise, and the
 * transmitter's IQ imbalance. */
#ifndef PHYFEC_RADIO_BURST_RECOVERY_H
#define PHYFEC_RADIO_BURST_RECOVERY_H

#include "radio/buffer.h"
#include "radio/burst/carrier.h"
#include "radio/burst/equaliser.h"
#include "radio/burst/layout.h"

enum { STRETCH_GROUPS = STRETCH / GROUP };

/* Whoever equalises a stretch writes its `symbols` and `noise`. */
typedef struct {
    const burst_layout *layout;
    const burst_format *format;
    burst_header header;
    cfloat training[MAX_TRAINING];
    cfloat image;  /* the share of its conjugate that went out with each symbol */
    size_t groups; /* read so far */
    cfloat *symbols;
    float *noise; /* this and the rest have an entry for each group */
    reading *readings, *gains;
    carrier_point *track;
    buffer memory[5];
} recovery;

bool recovery_init(arena *a, recovery *r, const burst_layout *layout);

/* Room for a burst of so many groups, and the rest of its last stretch. */
bool recovery_reserve(recovery *r, size_t groups);

/* Begins with a preamble, which it writes to `training`. */
void recovery_begin(recovery *r, const burst_format *format);

/* Reads the header from the equalised training, and if that works, fills in `training`. */
bool recovery_read_header(recovery *r);

/* Finds the gains of the training, all of it known, and returns its cycles a symbol. */
double recovery_read_training(recovery *r);

/* After that: the share of `other` symbols that the header's hold besides their own, or 0 if it
 * could be chance. NULL stands for their own conjugates. */
cfloat recovery_find_image(const recovery *r, const cfloat *other);

/* A symbol as the transmitter's imbalance left it. */
static inline cfloat recovery_as_sent(const recovery *r, cfloat symbol)
{
    return symbol + cf_times(r->image, conjf(symbol));
}

static inline const phyfec_constellation *recovery_constellation(const recovery *r, size_t group)
{
    return layout_constellation(r->layout, &r->header, group - r->format->training_groups);
}

typedef struct {
    cfloat level[STRETCH];     /* the symbols over their gain */
    cfloat decisions[STRETCH]; /* soft, or known */
    cfloat gain;
    double doubt, variance; /* of a decision, and of the noise on a level symbol */
} stretch;

/* Reads the next `groups`, which start a stretch. */
void recovery_read_stretch(recovery *r, size_t groups, stretch *out);

/* Writes the LLRs of the groups read after the training, and returns how many. Leaves their
 * corrected symbols at the start of `symbols`. */
size_t recovery_finish(recovery *r, float *llrs, double *snr_db);

#endif
