/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keys that mean the same in every family that has them. */
#ifndef PHYFEC_KEYS_COMMON_KEYS_H
#define PHYFEC_KEYS_COMMON_KEYS_H

#include <phyfec/family.h>

#define MAX_LIST 1024

#define KEY_ITERATIONS(default_text)                                                               \
    {                                                                                              \
        "iterations", "Most iterations", PHYFEC_KEY_INTEGER, 1, 10000,                             \
            .fallback = (default_text), .receiver = true,                                          \
            .help = "The decoder stops sooner when it has found a codeword."                       \
    }

#define KEY_LIST(default_text)                                                                     \
    {                                                                                              \
        "list", "List size", PHYFEC_KEY_INTEGER, 1, MAX_LIST,                                      \
            .fallback = (default_text), .receiver = true,                                          \
            .help = "Candidates tried against the CRC. A longer list corrects more, and lets "     \
                    "noise through the CRC that many times more often."                            \
    }

/* `reliability` is sum(sign x soft) / sum(|soft|) over the received values, with the signs of the
 * chosen codeword and outliers clipped: 1 when every value agrees with it. */
#define KEY_MIN_RELIABILITY                                                                        \
    {                                                                                              \
        "min_reliability", "Least reliability", PHYFEC_KEY_REAL, 0, 1,                             \
            .fallback = "0", .receiver = true,                                                     \
            .help = "A frame that passes but fits the signal less well than this is ambiguous. "   \
                    "1 is perfect agreement."                                                      \
    }

#define KEY_THREADS(help_text)                                                                     \
    {                                                                                              \
        "threads", "Threads", PHYFEC_KEY_INTEGER, 1, PHYFEC_MAX_THREADS,                           \
            .fallback = "1", .receiver = true, .help = (help_text)                                 \
    }

#endif
