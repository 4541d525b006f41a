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

#define KEY_MARGIN                                                                                 \
    {                                                                                              \
        "margin", "Margin test", PHYFEC_KEY_REAL, 0, 1e6,                                          \
            .choices = "off|on", .fallback = "off", .receiver = true,                              \
            .help = "A frame is ambiguous if it beats another codeword by no more than this LLR. " \
                    "It costs "                                                                    \
                    "no bits; on is 3. A matrix of your own needs its design file for the full "   \
                    "effect."                                                                      \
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

/* Every family has these, and the code object acts on them. */
#define FRAME_KEYS                                                                                 \
    {"scramble",                                                                                   \
     "Scrambling (c_init)",                                                                        \
     PHYFEC_KEY_INTEGER,                                                                           \
     0,                                                                                            \
     INT32_MAX,                                                                                    \
     .choices = "off|on",                                                                          \
     .fallback = "off",                                                                            \
     .help = "XORs each frame with the Gold sequence of LTE and 5G; on is 1. The code's checks "   \
             "then see a stuck input or a slip. Set it at both ends."},                            \
        {"polarity",                                                                               \
         "Polarity",                                                                               \
         PHYFEC_KEY_CHOICE,                                                                        \
         .choices = "known|any",                                                                   \
         .fallback = "known",                                                                      \
         .receiver = true,                                                                         \
         .help =                                                                                   \
             "any decodes a frame with either sign and reports it as inverted, at up to twice "    \
             "the time and the false alarms."},                                                    \
    {                                                                                              \
        "llr", "LLR of a value of 1", PHYFEC_KEY_REAL, 1e-6, 1e6,                                  \
            .receiver = true,                                                                      \
            .help = "1 if the soft values are true LLRs. Leave out for any scale, which is then "  \
                    "found "                                                                       \
                    "for each frame."                                                              \
    }

extern const phyfec_key frame_keys[];

#endif
