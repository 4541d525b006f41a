/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a packet's soft values to its frames: IEEE 802.11 9.2.4.8 and 9.7. */
#ifndef PHYFEC_RADIO_WIFI_FRAMES_H
#define PHYFEC_RADIO_WIFI_FRAMES_H

#include "radio/standard.h"
#include "radio/wifi/decoder.h"
#include "radio/wifi/header.h"

typedef struct {
    listening *listening;
    const crc_table *fcs, *delimiter;
    wifi_decoder *decoder;
} wifi_frames;

bool wifi_frames_prepare(arena *a, listening *l, const wifi_headers *headers, wifi_frames *f);

/* Adds what the header says. */
void wifi_header_report(const wifi_header *header, report *r);

/* Delivers each frame as a copy of `packet`, the first with the soft values. True if all passed. */
bool wifi_frames_deliver(const wifi_frames *f, const wifi_header *header, const float *soft,
                         const report *packet, double start);

#endif
