/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The control bits of a coded burst. With a CRC-32C over the header and themselves, they fill two
 * words of the header's code, so they are heard wherever the header is. */
#ifndef PHYFEC_RADIO_BURST_CONTROL_H
#define PHYFEC_RADIO_BURST_CONTROL_H

#include "radio/burst/layout.h"

#include <phyfec/burst.h>

/* To and from CONTROL_CAPACITY coded bits. */
void control_encode(const burst_layout *layout, const burst_header *header,
                    const phyfec_burst_control *control, uint8_t *coded);
bool control_decode(const burst_layout *layout, const burst_header *header, const float *soft,
                    phyfec_burst_control *control);

/* Refuses a member that is too large for its field. */
phyfec_status control_check(const phyfec_burst_control *control, phyfec_error *error);

#endif
