/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys that `polar` and `sliding-polar` share. */
#ifndef PHYFEC_FAMILIES_SHARED_POLAR_KEYS_H
#define PHYFEC_FAMILIES_SHARED_POLAR_KEYS_H

#include "families/shared/polar.h"

/* crc_at and kernel; then the decoder's schedule and min_reliability. */
extern const phyfec_key polar_layout_keys[], polar_schedule_keys[];

#define KEY_FROZEN(key_name, label, help_text)                                                     \
    {                                                                                              \
        key_name, label, PHYFEC_KEY_FILE,                                                          \
            .help =                                                                                \
                help_text " A list with ranges, such as 0-2+4, or the name of a file of numbers."  \
    }

/* With `list` left at 0. */
polar_receiver polar_read_schedule(arena *a, const key_values *keys);

/* Moves the frozen positions that the key `name` gives, if any, to the end of `ranked`. Refuses a
 * list that does not leave k of the n. */
const uint32_t *polar_apply_frozen(arena *a, const key_values *keys, const char *name,
                                   const uint32_t *ranked, size_t n, size_t k);

#endif
