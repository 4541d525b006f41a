/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes the noise out of a channel estimate, by keeping only as many echoes as stand out of it. */
#ifndef PHYFEC_RADIO_WIFI_SMOOTHER_H
#define PHYFEC_RADIO_WIFI_SMOOTHER_H

#include "radio/wifi/carriers.h"

typedef struct wifi_smoother wifi_smoother;

/* For the carriers that `training` uses. */
wifi_smoother *wifi_smoother_create(arena *a, const cfloat *training);

/* `noise` is the variance of each value. */
void wifi_smooth(const wifi_smoother *s, double noise, cfloat *channel);

#endif
