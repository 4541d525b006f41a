/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Marks what libphyfec exports, for C and C++ callers alike. */
#ifndef PHYFEC_API_H
#define PHYFEC_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
#ifdef __cplusplus
#define PHYFEC_BEGIN_API extern "C" { _Pragma("GCC visibility push(default)")
#define PHYFEC_END_API _Pragma("GCC visibility pop") }
#else
#define PHYFEC_BEGIN_API _Pragma("GCC visibility push(default)")
#define PHYFEC_END_API _Pragma("GCC visibility pop")
#endif
/* clang-format on */

PHYFEC_BEGIN_API

/* The library's version, as "major.minor.patch". */
const char *phyfec_version(void);

PHYFEC_END_API
#endif
