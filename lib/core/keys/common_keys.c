/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "keys/common_keys.h"

const phyfec_key frame_keys[] = {FRAME_KEYS, {0}};
