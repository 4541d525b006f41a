/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What real radios and rooms do to a burst, at 1 Msample/s and two samples a symbol. */
#ifndef PHYFEC_TESTS_IMPAIRMENTS_H
#define PHYFEC_TESTS_IMPAIRMENTS_H

#include "support/radio.h"

typedef struct {
    const char *name;
    double esn0_db[2]; /* for QPSK and 64-QAM, with RADIO_DEFAULT_CODE and 1500 bytes */
    double goal;       /* the share that must arrive */
    radio_channel channel;
} impairment;

#define OFFSETS .ppm = 20, .cfo = 0.02

static const impairment impairments[] = {
    {"flat", {10, 22}, 1, {OFFSETS}},
    {"dc", {10, 22}, 1, {OFFSETS, .dc = 3.17, .same_gain = true}},
    {"offset-7.5%", {10, 22}, 1, {.ppm = 30, .cfo = 0.075}},
    {"offset-15%", {10, 22}, 1, {.ppm = -26, .cfo = -0.15}},
    {"swapped", {10, 22}, 1, {OFFSETS, .swapped = true}},
    {"late-echo", {10, 24}, 1, {OFFSETS, .echo = 0.4, .echo_delay = 12}},
    {"echoes", {10, 22}, 1, {OFFSETS, .taps = {1, 0.5 * I, -0.25}}},
    {"carrier", {10, 22}, 0.95, {OFFSETS, .tone = 1, .same_gain = true}},
    {"fading-20Hz", {20, 32}, 0.85, {OFFSETS, .doppler = 20e-6, .path_delay = 3}},
    {"fading-100Hz", {20, 32}, 0.85, {OFFSETS, .doppler = 100e-6, .path_delay = 3}},
    {"fading-100Hz-near", {20, 32}, 0.85, {OFFSETS, .doppler = 100e-6, .path_delay = 1}},
    {"fading-100Hz-far", {20, 32}, 0.85, {OFFSETS, .doppler = 100e-6, .path_delay = 10}},
    {"received-image", {10, 22}, 1, {OFFSETS, .received_image = 0.17 + 0.17 * I}},
    {"sent-image", {10, 22}, 1, {OFFSETS, .sent_image = 0.17 + 0.17 * I}},
    {"image-no-offset", {10, 22}, 1, {.received_image = 0.17 + 0.17 * I}},
    {"gain-up", {10, 22}, 0.95, {OFFSETS, .step_db = 10}},
    {"gain-down", {10, 22}, 0.95, {OFFSETS, .step_db = -10}},
    {"clipping", {10, 22}, 1, {OFFSETS, .clip = 1}},
    {"phase-noise", {10, 22}, 1, {OFFSETS, .phase_noise = 0.01}}};

#endif
